use serde::{Deserialize, Serialize};

use super::NAME;
use crate::{
    calc::Input,
    inventory::{Id, Rules, YearData, declare_record},
    text::{FieldError, Message},
};

static PRODUCTION: Input = Input::text("production", 200);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Shop {
    pub name: String,
    /// The line of production that it belongs to.
    pub production: Option<String>,
}

declare_record!(Shop, shops, "shop", "shops", || vec![&NAME, &PRODUCTION]);

impl Rules for Shop {
    fn title(&self, _: &YearData) -> String {
        self.name.clone()
    }

    fn check(&mut self, own: Option<Id<Shop>>, year: &YearData, errors: &mut Vec<FieldError>) {
        if year.shops.any_other(own, |shop| shop.name == self.name) {
            errors.push(FieldError::new(NAME.name, "record-error-name_taken"));
        }
    }

    fn in_use(own: Id<Shop>, year: &YearData) -> Option<Message> {
        let sources = year.sources.iter().filter(|source| source.shop_id == Some(own));
        let numbers: Vec<&String> = sources.map(|source| &source.number).take(10).collect();
        (!numbers.is_empty()).then(|| Message::new("record-shop-error-in_use").with("sources", numbers))
    }
}
