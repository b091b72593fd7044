//! The ways in which people write a day.

#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub enum DateOrder {
    /// 01/02/2024 is 1 February
    DayFirst,
    /// 01/02/2024 is 2 January
    MonthFirst,
}

pub fn digits(text: &str) -> Option<i128> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

/// The place from 1 of the name that `word` spells or abbreviates.
fn place_among(names: &[&str], word: &str) -> Option<i128> {
    let is_meant = |name: &&str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    names.iter().position(is_meant).filter(|_| word.len() >= 3).map(|place| place as i128 + 1)
}

/// The run of digits or of letters at the start, and what follows it.
fn field(text: &str) -> (&str, &str) {
    let is_numeric = text.starts_with(|c: char| c.is_ascii_digit());
    let ends = |c: char| if is_numeric { !c.is_ascii_digit() } else { !c.is_ascii_alphabetic() };
    text.split_at(text.find(ends).unwrap_or(text.len()))
}

/// The year, month and day at the start of `text`, and what follows them.
pub fn calendar(text: &str, order: DateOrder) -> Option<([i128; 3], &str)> {
    let next = |rest| field(str::trim_start_matches(rest, ['-', '/', '.', ',', ' ']));
    let (first, rest) = field(text);
    let (first, rest) = if place_among(&WEEKDAYS, first).is_some() { next(rest) } else { (first, rest) };
    let (mark, (second, rest)) = (rest.chars().next()?, next(rest));
    let (third, rest) = next(rest);
    let year = match (third.len(), digits(third)?) {
        (2, year) => Some(year + if year < 70 { 2000 } else { 1900 }),
        (length, year) => (length == 4).then_some(year),
    };
    let fields = match (place_among(&MONTHS, first), place_among(&MONTHS, second), mark) {
        (Some(month), ..) => [year?, month, digits(second)?],
        (_, Some(month), _) if first.len() == 4 => [digits(first)?, month, digits(third)?],
        (_, Some(month), _) => [year?, month, digits(first)?],
        (.., '-' | '/' | '.') if first.len() == 4 => [digits(first)?, digits(second)?, digits(third)?],
        // Without slashes, a short year may as well come first.
        (.., '-' | '.') if third.len() != 4 => return None,
        (.., '-' | '/') if order == DateOrder::MonthFirst => [year?, digits(first)?, digits(second)?],
        (.., '-' | '/' | '.') => [year?, digits(second)?, digits(first)?],
        _ => return None,
    };
    Some((fields, rest))
}
