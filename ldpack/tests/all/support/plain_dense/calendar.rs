//! The proleptic Gregorian calendar, by counting.

const DAYS_IN_400_YEARS: u64 = 400 * 365 + 97;
pub(super) const DAYS_BEFORE_YEAR_10000: u64 = 25 * DAYS_IN_400_YEARS;

/// The date that lies `days` after 0000-01-01.
pub(super) fn date(days: u64) -> String {
    // The calendar repeats every 400 years, which keeps the count short.
    let mut year = days / DAYS_IN_400_YEARS * 400;
    let mut days = days % DAYS_IN_400_YEARS;
    while days >= 365 + leap_days(year) {
        days -= 365 + leap_days(year);
        year += 1;
    }
    let month_lengths = [31, 28 + leap_days(year), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let mut month = 0;
    while days >= month_lengths[month] {
        days -= month_lengths[month];
        month += 1;
    }
    format!("{year:04}-{:02}-{:02}", month + 1, days + 1)
}

fn leap_days(year: u64) -> u64 {
    u64::from(year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400)))
}
