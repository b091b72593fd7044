//! Reads the Informal Trace Format.

use serde_json::Value;

/// An ITF value as plain JSON, with maps as objects. ITF allows no bare number and no null.
pub fn decoded(value: &Value) -> Value {
    let key = |key: Value| key.as_str().map_or_else(|| key.to_string(), str::to_owned);
    match value {
        Value::String(_) | Value::Bool(_) => value.clone(),
        Value::Array(items) => items.iter().map(decoded).collect(),
        Value::Object(fields) => match fields.iter().next().map(|(tag, inner)| (tag.as_str(), inner)) {
            Some(("#bigint", digits)) => digits.as_str().unwrap().parse::<i64>().unwrap().into(),
            Some(("#set" | "#tup", items)) => decoded(items),
            Some(("#map", entries)) => entries
                .as_array()
                .unwrap()
                .iter()
                .map(|entry| (key(decoded(&entry[0])), decoded(&entry[1])))
                .collect(),
            _ => (fields.iter().filter(|(name, _)| *name != "#meta"))
                .map(|(name, field)| (name.clone(), decoded(field)))
                .collect(),
        },
        Value::Null | Value::Number(_) => panic!("{value} is no ITF value"),
    }
}
