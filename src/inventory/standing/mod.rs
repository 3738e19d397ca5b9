//! Where an enterprise stands: against its limits and its permit, and what it has still to do.
//!
//! A [`Summary`] holds the little that management needs of one year, and depends on neither language nor date.
//! [`Standing`] reads several summaries as of a day.

mod allowance;
mod concerns;
mod producers;
mod register;
mod stacks;
mod summary;

pub use allowance::{Allowance, Usage};
pub use concerns::{Answer, Concern, EXPIRY_WARNING_DAYS, Standing};
pub use producers::{MAIN_KEYS, Producer};
pub use register::{Exceedances, Proof};
pub use stacks::{OUTLOOK_YEAR, Occasion, Stack, Tightening};
pub use summary::{Completeness, Emitter, SourceName, Summary};
