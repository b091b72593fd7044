//! The times of contacts, kept exact so that equal times meet and windows do not drift.

use std::str::FromStr;
use std::time::UNIX_EPOCH;

const DECIMALS: u32 = 18;
const ONE: i128 = 10_i128.pow(DECIMALS);
const NANOSECOND: i128 = ONE / 1_000_000_000;

/// How a time is written. Times of different kinds cannot be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    Clock,
    Date,
}

/// A time in units of 10^-18. Clocks and dates count seconds.
pub fn parse(text: &str) -> Option<(Kind, i128)> {
    (number(text).map(|time| (Kind::Number, time)))
        .or_else(|| clock(text).map(|time| (Kind::Clock, time)))
        .or_else(|| date(text).map(|time| (Kind::Date, time)))
}

pub fn is_number(text: &str) -> bool {
    number(text).is_some()
}

pub fn is_time(text: &str) -> bool {
    parse(text).is_some()
}

fn digits(text: &str) -> Option<i128> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

fn number(text: &str) -> Option<i128> {
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let text = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (text, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = match text.split_once(',') {
        // `1,500` is either of two numbers, and in `1, 2` the comma separates.
        Some((whole, fraction)) if whole.is_empty() || matches!(fraction.len(), 0 | 3) => return None,
        Some(parts) => parts,
        None => text.split_once('.').unwrap_or((text, "")),
    };
    let mut figures = whole.chars().chain(fraction.chars()).peekable();
    figures.peek()?;
    let value =
        figures.try_fold(0_i128, |value, c| value.checked_mul(10)?.checked_add(c.to_digit(10)?.into()))?;
    let shift = i64::from(exponent.parse::<i16>().ok()?) + i64::from(DECIMALS) - fraction.len() as i64;
    let scale = 10_i128.checked_pow(shift.unsigned_abs().try_into().ok()?)?;
    if shift < 0 { Some(sign * value / scale) } else { value.checked_mul(sign * scale) }
}

/// `9:30` or `09:30:15.5`
fn clock(text: &str) -> Option<i128> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
    let (hours, minutes, seconds) = (digits(hours)?, digits(minutes)?, number(seconds)?);
    (hours < 1_000_000 && minutes < 60 && (0..61 * ONE).contains(&seconds))
        .then(|| (hours * 60 + minutes) * 60 * ONE + seconds)
}

/// `2013-06-24` or `24.06.2013`, perhaps with a clock, perhaps with a zone.
fn date(text: &str) -> Option<i128> {
    let (day, rest) = text.split_once(['T', ' ']).unwrap_or((text, "0:00"));
    let (year, month, day) = match day.split(['-', '/', '.']).collect::<Vec<_>>()[..] {
        [year, month, day] if year.len() == 4 => (year, month, day),
        // Only with dots is the day sure to come before the month.
        [first, month, year] if day.contains('.') => (year, month, first),
        _ => return None,
    };
    let midnight = humantime::parse_rfc3339(&format!("{year}-{month:0>2}-{day:0>2}T00:00:00Z")).ok()?;
    let midnight = i128::from(midnight.duration_since(UNIX_EPOCH).ok()?.as_secs()) * ONE;
    let (time, zone) = rest.split_at(rest.find(['Z', 'U', '+', '-']).unwrap_or(rest.len()));
    let ahead = match zone.split_at(zone.len().min(1)) {
        ("" | "Z", "") | ("U", "TC") => 0,
        (sign @ ("+" | "-"), offset) => {
            let (hours, minutes) = offset.split_at_checked(2)?;
            let minutes = if minutes.is_empty() { "0" } else { minutes.trim_start_matches(':') };
            clock(&format!("{hours}:{minutes}"))? * if sign == "+" { 1 } else { -1 }
        }
        _ => return None,
    };
    Some(midnight + clock(time.trim())? - ahead)
}

/// A span of time whose contacts form one round.
#[derive(Clone, Copy, Debug)]
pub struct Window(i128);

impl Window {
    /// Which window holds `time`. One of them starts at time 0.
    pub(super) fn index(self, time: i128) -> i128 {
        time.div_euclid(self.0)
    }
}

impl FromStr for Window {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let duration = || (humantime::parse_duration(text).ok()?.as_nanos() as i128).checked_mul(NANOSECOND);
        let length = number(text).or_else(duration).filter(|&length| length > 0);
        length.map(Self).ok_or("write a number above 0 in the file's unit of time, or a duration such as 1h")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_time_are_equal() {
        let time = |text: &str| parse(text).unwrap_or_else(|| panic!("{text}"));
        for text in ["20.5", "+020.50", "20,5", "2.05e1", "2.050000000000000000E+01", "0:00:20.5"] {
            assert_eq!(time(text).1, 41 * ONE / 2, "{text}");
        }
        let zoned = ["2013-06-24T10:00:00+02:00", "2013-06-24 03:00 -0500", "2013-06-24T09:00+01"];
        for text in
            zoned.into_iter().chain(["2013-06-24 8:00", "24.6.2013 08:00", "2013/06/24 08:00:00.000Z"])
        {
            assert_eq!(time(text), (Kind::Date, 1_372_060_800 * ONE), "{text}");
        }
        assert_eq!(time("1700000000000000001").1 - time("1700000000000000000").1, ONE);
    }

    #[test]
    fn doubtful_times_are_not_guessed() {
        for text in
            ["", ".", "-", "NaN", "inf", "1,500", "1,", "01/02/2024", "2013-02-30", "9:75", "1e99", "e5"]
        {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    #[test]
    fn windows_do_not_drift() {
        let index = |window: &str, time| window.parse::<Window>().unwrap().index(parse(time).unwrap().1);
        assert_eq!(
            [index("0.1", "0.3"), index("1h", "7199"), index("1h", "2:00"), index("5", "-1")],
            [3, 1, 2, -1]
        );
    }
}
