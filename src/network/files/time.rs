//! The times of contacts, kept exact so that equal times meet and windows do not drift.

use std::str::FromStr;
use std::time::UNIX_EPOCH;

use anyhow::{Context, Result, bail, ensure};

use super::Notes;
use super::calendar::{DateOrder, calendar, digits};
use crate::text::excerpt;

const DECIMALS: u32 = 18;
pub const ONE: i128 = 10_i128.pow(DECIMALS);
const NANOSECOND: i128 = ONE / 1_000_000_000;
pub const EXAMPLES: &str = "1500, 1.5, 09:30 or 2013-06-24 09:30:00";

/// How a time is written. Times of different kinds cannot be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    Clock,
    Date,
}

/// Reads the times of one file, which must all be written alike.
pub struct Times {
    order: Option<DateOrder>,
    /// For each part of a time.
    kinds: Vec<Kind>,
}

impl Times {
    /// Unless it is `given`, the order of day and month is the one that fits all the `cells`, which come with
    /// their lines.
    pub fn of(
        cells: impl Iterator<Item = (usize, impl AsRef<str>)>,
        given: Option<DateOrder>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let (mut day_first, mut month_first, mut open) = (None, None, None);
        for (line, cell) in cells.take_while(|_| given.is_none()) {
            let cell = cell.as_ref();
            // A number, or a date that begins with its year.
            if cell.get(..4).and_then(digits).is_some() {
                continue;
            }
            let witness = match [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| date(cell, order)) {
                [one, other] if one == other => continue,
                [_, None] => &mut day_first,
                [None, _] => &mut month_first,
                _ => &mut open,
            };
            let place = || if line > 0 { format!(" in line {line}") } else { String::new() };
            witness.get_or_insert_with(|| excerpt(cell) + &place());
        }
        let (order, part, witness) = match (day_first, month_first, open) {
            (Some(one), Some(other), _) => bail!("{one} has the day first, but {other} has the month first"),
            (Some(witness), ..) => (DateOrder::DayFirst, "day", witness),
            (_, Some(witness), _) => (DateOrder::MonthFirst, "month", witness),
            (.., Some(open)) => bail!(
                "the dates are ambiguous: {open} has two readings, and no other date settles it. Say which:\n  \
                 --date-order day-first\n  --date-order month-first"
            ),
            _ => return Ok(Self { order: given, kinds: Vec::new() }),
        };
        notes.push(format!("dates are read with the {part} first, as {witness} must be"));
        Ok(Self { order: Some(order), kinds: Vec::new() })
    }

    /// The parts of a time must first come in order.
    pub fn read(&mut self, part: usize, text: &str) -> Result<i128> {
        let (kind, time) = parse_in(text, self.order.unwrap_or(DateOrder::DayFirst))
            .with_context(|| format!("{} is not a time such as {EXAMPLES}", excerpt(text)))?;
        self.kinds.extend((part == self.kinds.len()).then_some(kind));
        ensure!(self.kinds[part] == kind, "the time {} is not written like those above it", excerpt(text));
        Ok(time)
    }
}

/// Whether an attribute of this name is likely to hold a time.
pub fn is_time_name(name: &str) -> bool {
    let name = name.to_lowercase();
    matches!(&*name, "t" | "ts" | "round" | "step" | "day" | "year")
        || name.contains("time")
        || name.contains("date")
}

/// A time in units of 10^-18, in whichever order of day and month it has a reading. Clocks and dates count seconds.
pub fn parse(text: &str) -> Option<(Kind, i128)> {
    parse_in(text, DateOrder::DayFirst).or_else(|| Some((Kind::Date, date(text, DateOrder::MonthFirst)?)))
}

fn parse_in(text: &str, order: DateOrder) -> Option<(Kind, i128)> {
    (number(text).map(|time| (Kind::Number, time)))
        .or_else(|| clock(text).map(|time| (Kind::Clock, time)))
        .or_else(|| date(text, order).map(|time| (Kind::Date, time)))
}

pub fn is_number(text: &str) -> bool {
    number(text).is_some()
}

pub fn is_time(text: &str) -> bool {
    parse(text).is_some()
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

/// `9:30`, `09:30:15.5` or `9:30 PM`
fn clock(text: &str) -> Option<i128> {
    let (hours, rest) = text.split_once(':')?;
    let (rest, half) = rest.split_at(rest.find(['a', 'A', 'p', 'P']).unwrap_or(rest.len()));
    let (minutes, seconds) = rest.trim_end().split_once(':').unwrap_or((rest.trim_end(), "0"));
    let (hours, minutes, seconds) = (digits(hours)?, digits(minutes)?, number(seconds)?);
    let hours = match half {
        "" => hours,
        "am" | "AM" if hours <= 12 => hours % 12,
        "pm" | "PM" if hours <= 12 => hours % 12 + 12,
        _ => return None,
    };
    (hours < 1_000_000 && minutes < 60 && (0..61 * ONE).contains(&seconds))
        .then(|| (hours * 60 + minutes) * 60 * ONE + seconds)
}

/// `2013-06-24`, `24.06.2013`, `24/06/2013` or `24 Jun 2013`, perhaps with a clock, perhaps with a zone.
fn date(text: &str, order: DateOrder) -> Option<i128> {
    let ([year, month, day], rest) = calendar(text, order)?;
    let rest = if rest.is_empty() { "0:00" } else { rest.strip_prefix(['T', ' ', ','])? };
    let midnight = humantime::parse_rfc3339(&format!("{year}-{month:02}-{day:02}T00:00:00Z")).ok()?;
    let midnight = i128::from(midnight.duration_since(UNIX_EPOCH).ok()?.as_secs()) * ONE;
    let (time, zone) = rest.split_at(rest.find(['Z', 'U', 'G', '+', '-']).unwrap_or(rest.len()));
    let ahead = match zone.split_at(zone.len().min(1)) {
        ("" | "Z", "") | ("U", "TC") | ("G", "MT") => 0,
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
    pub fn index(self, time: i128) -> i128 {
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
        for text in [
            "24/06/2013 08:00",
            "6/24/2013 8:00 AM",
            "6/24/13 8:00",
            "24-06-2013 08:00",
            "24 Jun 2013 08:00",
            "24-JUN-13 08:00",
            "June 24, 2013, 8:00am",
            "Mon, 24 Jun 2013 08:00:00 GMT",
        ] {
            assert_eq!(time(text), (Kind::Date, 1_372_060_800 * ONE), "{text}");
        }
        assert_eq!(
            [time("12:30 AM"), time("12:30 PM"), time("1:30pm")],
            [time("0:30"), time("12:30"), time("13:30")]
        );
        assert_eq!(time("1700000000000000001").1 - time("1700000000000000000").1, ONE);
    }

    #[test]
    fn doubtful_times_are_not_guessed() {
        for text in [
            "",
            ".",
            "-",
            "NaN",
            "inf",
            "1,500",
            "1,",
            "13-06-24",
            "1 2 2024",
            "13:00 PM",
            "2013-02-30",
            "9:75",
            "1e99",
            "e5",
        ] {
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
