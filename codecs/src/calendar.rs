//! The Gregorian calendar, in days since the start of the year 0.

/// The calendar repeats after this long.
pub(crate) const CYCLE_YEARS: u64 = 400;
/// Counting starts one cycle earlier, in March, so that a leap day comes last.
pub(crate) const CYCLE_DAYS: u64 = 146_097;
const JANUARY_AND_FEBRUARY: u64 = 60;

/// `None` if no such day exists.
#[inline]
pub(crate) fn days_of(year: u64, month: u64, day: u64) -> Option<u64> {
    let (years, months) = (year + CYCLE_YEARS - u64::from(month < 3), (month + 9) % 12);
    let days = days_before(years) + (153 * months + 2) / 5 + day + JANUARY_AND_FEBRUARY;
    days.checked_sub(CYCLE_DAYS + 1).filter(|&days| date_of(days) == (year, month, day))
}

/// The year, the month and the day.
#[inline]
pub(crate) fn date_of(days: u64) -> (u64, u64, u64) {
    let days = days + CYCLE_DAYS - JANUARY_AND_FEBRUARY;
    let estimate = (days + 2) * CYCLE_YEARS / CYCLE_DAYS;
    let years = estimate - u64::from(days_before(estimate) > days);
    let in_year = days - days_before(years);
    let months = (5 * in_year + 2) / 153;
    let month = (months + 2) % 12 + 1;
    (years + u64::from(month < 3) - CYCLE_YEARS, month, in_year - (153 * months + 2) / 5 + 1)
}

fn days_before(years: u64) -> u64 {
    365 * years + years / 4 - years / 100 + years / 400
}
