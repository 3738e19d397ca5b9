//! A monitor's archive, in three sizes: its readings, each day's period means, and a summary of the year.
//!
//! Only the summary is part of a year's data. None of the three knows any limit, so limits can change freely.

mod day;
mod episodes;
mod reading;
mod stretches;
mod summary;

pub use day::{Day, DayTotals, Level, Period, Sums};
pub use episodes::{Episode, LimitSpans};
pub use reading::{HIGHEST_CONCENTRATION, HIGHEST_FLOW, HIGHEST_O2, Meeting, Reading, Settings, Status};
pub use stretches::Stretch;
pub use summary::{Archive, Channel};
