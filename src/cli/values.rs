//! The values of options. A flag and its key in `stryker.yml` are read by the same code.

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;
use std::time::Duration;

use clap::ValueEnum;
use clap::builder::PossibleValue;
use serde::de::{self, Deserialize, Deserializer, Visitor};

use crate::ir::Overflow;
use crate::repair::{Operator, Strategy};
use crate::report::{FailOn, Format};
use crate::scan::Shard;

const MAX_SECONDS: f64 = 1e7;

/// A whole number within a range.
#[derive(Clone, Copy, Debug)]
pub(super) struct Number<const MIN: u32, const MAX: u32>(pub(super) u32);

impl<const MIN: u32, const MAX: u32> FromStr for Number<MIN, MAX> {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = text.parse().ok().filter(|number| (MIN..=MAX).contains(number));
        number.map(Number).ok_or_else(|| format!("expected a whole number from {MIN} to {MAX}"))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Seconds(pub(super) Duration);

impl FromStr for Seconds {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.strip_suffix('s').unwrap_or(text).trim().parse::<f64>() {
            Ok(seconds) if seconds > 0.0 => {
                Ok(Seconds(Duration::from_secs_f64(seconds.min(MAX_SECONDS))))
            }
            _ => Err("expected a positive number of seconds"),
        }
    }
}

impl ValueEnum for Overflow {
    fn value_variants<'a>() -> &'a [Self] {
        &[Overflow::Wrap, Overflow::Check, Overflow::Ignore]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(match self {
            Overflow::Wrap => "wrap",
            Overflow::Check => "check",
            Overflow::Ignore => "ignore",
        }))
    }
}

impl ValueEnum for Strategy {
    fn value_variants<'a>() -> &'a [Self] {
        &[Strategy::Guided, Strategy::Pruned, Strategy::Exhaustive]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(match self {
            Strategy::Guided => "guided",
            Strategy::Pruned => "pruned",
            Strategy::Exhaustive => "exhaustive",
        }))
    }
}

impl ValueEnum for Operator {
    fn value_variants<'a>() -> &'a [Self] {
        Operator::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}

/// The known name that is nearest to a misspelt one.
pub(super) fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let likeness = |other: &str| strsim::jaro_winkler(&name.to_lowercase(), &other.to_lowercase());
    known.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

/// A value that YAML holds as a scalar, quoted or not.
pub(super) trait Scalar: Sized {
    fn read(text: &str) -> Result<Self, String>;
}

impl<const MIN: u32, const MAX: u32> Scalar for Number<MIN, MAX> {
    fn read(text: &str) -> Result<Self, String> {
        text.parse()
    }
}

macro_rules! scalars {
    ($read:expr; $($name:ty),*) => {$(
        impl Scalar for $name {
            fn read(text: &str) -> Result<Self, String> {
                $read(text)
            }
        }
    )*};
}

scalars!(parsed; Seconds, Shard, String);
scalars!(choice; Overflow, Strategy, Operator, Format, FailOn);

impl Scalar for bool {
    fn read(text: &str) -> Result<Self, String> {
        match text.to_lowercase().as_str() {
            "true" | "yes" | "on" => Ok(true),
            "false" | "no" | "off" => Ok(false),
            _ => Err("expected `true` or `false`".to_owned()),
        }
    }
}

fn parsed<T: FromStr<Err: fmt::Display>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: T::Err| error.to_string())
}

fn choice<T: ValueEnum>(text: &str) -> Result<T, String> {
    T::from_str(text, true).map_err(|_| {
        let values: Vec<_> = T::value_variants().iter().filter_map(T::to_possible_value).collect();
        let names: Vec<_> = values.iter().map(PossibleValue::get_name).collect();
        format!("expected one of {}", names.join(", "))
    })
}

/// One scalar of the config.
#[derive(Clone, Copy)]
pub(super) struct One<T>(pub(super) T);

/// A list of scalars, or a single one.
pub(super) struct Many<T>(pub(super) Vec<T>);

impl<T> Default for Many<T> {
    fn default() -> Self {
        Many(Vec::new())
    }
}

struct Scalars<T>(PhantomData<T>);

impl<'de, T: Scalar> Visitor<'de> for Scalars<T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a plain value")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Vec<T>, E> {
        let value = T::read(text.trim());
        value.map(|value| vec![value]).map_err(|cause| E::custom(format!("{cause}, not `{text}`")))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Vec<T>, E> {
        Ok(Vec::new())
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut items: A) -> Result<Vec<T>, A::Error> {
        let mut values = Vec::new();
        while let Some(One(value)) = items.next_element()? {
            values.push(value);
        }
        Ok(values)
    }
}

impl<'de, T: Scalar> Deserialize<'de> for One<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = deserializer.deserialize_str(Scalars(PhantomData))?.pop();
        value.map(One).ok_or_else(|| de::Error::custom("expected a value"))
    }
}

impl<'de, T: Scalar> Deserialize<'de> for Many<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Scalars(PhantomData)).map(Many)
    }
}
