//! The emissions charge, in decimal arithmetic: tonnes at the rate of their day, and more above the permit.

use std::collections::BTreeMap;

use chrono::{Datelike, NaiveDate};
use rust_decimal::{Decimal, RoundingStrategy, prelude::FromPrimitive};

use super::{ChargeRate, Inventory, YearData};
use crate::calc::Pollutant;

/// Tonnes are charged for to the gram, or to more places where that would leave under four digits.
const TONNE_PLACES: std::ops::RangeInclusive<f64> = 6.0..=18.0;
const MONEY_PLACES: u32 = 2;
/// No figure of a real plant is near these, and under them no sum overflows.
const MOST_TONNES: f64 = 1e15;
const MOST_MONEY: i64 = i64::MAX;

pub struct Charge<'a> {
    /// In order of code.
    pub pollutants: Vec<PollutantCharge<'a>>,
    complete: bool,
}

pub struct PollutantCharge<'a> {
    pub pollutant: Pollutant,
    pub class: Option<u8>,
    /// The site's tonnes for the year.
    pub permitted: Option<Decimal>,
    /// No permit covers some of the year's days.
    pub permit_is_partial: bool,
    /// In order of time, which is the order that the permit is used up in.
    pub lines: Vec<ChargeLine<'a>>,
    complete: bool,
    rate_gap: bool,
}

/// The tonnes of one quarter at one rate.
pub struct ChargeLine<'a> {
    /// From 0. `None` holds the tonnes of processes with no monthly hours, and comes last.
    pub quarter: Option<usize>,
    pub rate: Option<&'a ChargeRate>,
    pub within_t: Decimal,
    pub above_t: Decimal,
    pub amount: Amount,
}

/// Money. Unless `complete`, it is a lower bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Amount {
    pub known: Decimal,
    pub complete: bool,
}

/// A pollutant's tonnes in each month, and those that cannot be placed in one.
#[derive(Default)]
struct Spread {
    months: [f64; 12],
    unplaced: f64,
}

/// A quarter, its rate and its tonnes.
type Period<'a> = (Option<usize>, Option<&'a ChargeRate>, f64);

impl<'a> Charge<'a> {
    pub fn of(inventory: &'a Inventory) -> Charge<'a> {
        let mut spreads: BTreeMap<Pollutant, Spread> = BTreeMap::new();
        for result in inventory.results.processes.values() {
            for emission in &result.emissions {
                let spread = spreads.entry(emission.pollutant).or_default();
                match result.month_shares {
                    Some(shares) => {
                        spread.months.iter_mut().zip(shares).for_each(|(sum, share)| *sum += share * emission.t_year)
                    }
                    None => spread.unplaced += emission.t_year,
                }
            }
        }
        let complete = inventory.results.totals.is_complete();
        let charge = |(pollutant, spread): (Pollutant, Spread)| {
            PollutantCharge::new(&inventory.data, pollutant, &spread, complete)
        };
        Charge { pollutants: spreads.into_iter().map(charge).collect(), complete }
    }

    /// Of a quarter from 0, or with `None` of the year.
    pub fn amount(&self, quarter: Option<usize>) -> Amount {
        Amount::sum(self.pollutants.iter().map(|charge| charge.amount(quarter)), self.complete)
    }
}

impl<'a> PollutantCharge<'a> {
    fn new(year: &'a YearData, pollutant: Pollutant, spread: &Spread, complete: bool) -> PollutantCharge<'a> {
        let (periods, rate_gap) = periods(year, pollutant, spread);
        let total: f64 = periods.iter().map(|(_, _, tonnes)| tonnes).sum();
        let places = if total > 0.0 {
            (3.0 - total.log10().floor()).clamp(*TONNE_PLACES.start(), *TONNE_PLACES.end())
        } else {
            0.0
        };
        let decimal =
            |tonnes: f64| rounded(Decimal::from_f64(tonnes.min(MOST_TONNES)).unwrap_or_default(), places as u32);
        let permit = year.permitted(None, pollutant).filter(|permit| permit.t_year.is_some());
        let permitted = permit.as_ref().and_then(|permit| permit.t_year).map(decimal);

        // Running sums are rounded, not their parts, so that the quarters add up to the year.
        let (mut so_far, mut before) = (0.0, Decimal::ZERO);
        let line = |(quarter, rate, tonnes): Period<'a>| -> ChargeLine<'a> {
            so_far += tonnes;
            let (start, end) = (before, decimal(so_far));
            before = end;
            let above_t =
                rounded(permitted.map_or(Decimal::ZERO, |limit| end.max(limit) - start.max(limit)), places as u32);
            let within_t = rounded(end - start - above_t, places as u32);
            let mut amount = Amount::of(rate, within_t, above_t);
            amount.complete &= complete && permitted.is_some() && total <= MOST_TONNES;
            ChargeLine { quarter, rate, within_t, above_t, amount }
        };
        PollutantCharge {
            pollutant,
            class: year.hazard_class(pollutant),
            permitted,
            permit_is_partial: permit.is_some_and(|permit| !permit.whole_year),
            lines: periods.into_iter().map(line).collect(),
            complete,
            rate_gap,
        }
    }

    pub fn tonnes(&self) -> Decimal {
        self.lines.iter().map(|line| line.within_t + line.above_t).sum()
    }

    /// Of a quarter from 0, or with `None` of the year. Tonnes with no month may belong to any quarter.
    pub fn amount(&self, quarter: Option<usize>) -> Amount {
        let all_placed = quarter.is_none() || self.lines.iter().all(|line| line.quarter.is_some());
        let lines = self.lines.iter().filter(|line| quarter.is_none() || line.quarter == quarter);
        Amount::sum(lines.map(|line| line.amount), self.complete && all_placed)
    }

    /// Whether some of its tonnes fall, or may fall, on a day with no rate.
    pub fn lacks_rate(&self) -> bool {
        self.rate_gap
    }

    pub fn lacks_multiplier(&self) -> bool {
        self.lines.iter().any(|line| !line.above_t.is_zero() && line.rate.is_some_and(|rate| rate.multiplier.is_none()))
    }
}

/// A month's tonnes are spread evenly over its days. The flag says that some have no rate.
fn periods<'a>(year: &'a YearData, pollutant: Pollutant, spread: &Spread) -> (Vec<Period<'a>>, bool) {
    let rates = year.rates_for(pollutant);
    let days = year.year().first_day().iter_days().take_while(|day| year.year().contains(*day));
    let days: Vec<(NaiveDate, Option<&ChargeRate>)> = days.map(|day| (day, rates.on(day))).collect();
    let quarter = |day: &NaiveDate| day.month0() as usize / 3;
    let period = |days: &[(NaiveDate, Option<&'a ChargeRate>)]| -> Period<'a> {
        let tonnes =
            days.iter().map(|(day, _)| spread.months[day.month0() as usize] / f64::from(day.num_days_in_month()));
        (Some(quarter(&days[0].0)), days[0].1, tonnes.sum())
    };
    let runs = days.chunk_by(|(a, rate), (b, next)| quarter(a) == quarter(b) && rate == next);
    let mut periods: Vec<Period<'a>> = runs.map(period).filter(|(_, _, tonnes)| *tonnes > 0.0).collect();
    let mut gap = periods.iter().any(|(_, rate, _)| rate.is_none());
    if spread.unplaced > 0.0 {
        let all_year = days[0].1.filter(|_| days.iter().all(|(_, rate)| *rate == days[0].1));
        periods.push((None, all_year, spread.unplaced));
        gap |= days.iter().any(|(_, rate)| rate.is_none());
    }
    (periods, gap)
}

/// Halves go up, and the result has exactly this many places.
fn rounded(value: Decimal, places: u32) -> Decimal {
    let mut rounded = value.round_dp_with_strategy(places, RoundingStrategy::MidpointAwayFromZero);
    rounded.rescale(places);
    rounded
}

impl Amount {
    /// With no multiplier, what is above the permit costs at least the plain rate.
    fn of(rate: Option<&ChargeRate>, within_t: Decimal, above_t: Decimal) -> Amount {
        let money = rate.and_then(|rate| {
            let above = above_t.checked_mul(rate.exact_multiplier().unwrap_or(Decimal::ONE))?;
            within_t
                .checked_add(above)?
                .checked_mul(rate.per_tonne())
                .filter(|money| *money < Decimal::from(MOST_MONEY))
        });
        let has_multiplier = above_t.is_zero() || rate.is_some_and(|rate| rate.multiplier.is_some());
        Amount { known: rounded(money.unwrap_or_default(), MONEY_PLACES), complete: money.is_some() && has_multiplier }
    }

    fn sum(amounts: impl Iterator<Item = Amount>, complete: bool) -> Amount {
        let nothing = Amount { known: Decimal::new(0, MONEY_PLACES), complete };
        amounts.fold(nothing, |sum, one| Amount {
            known: rounded(sum.known + one.known, MONEY_PLACES),
            complete: sum.complete && one.complete,
        })
    }
}
