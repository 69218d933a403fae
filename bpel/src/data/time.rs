//! Durations and deadlines, in milliseconds.

use super::library::TIME_ZONE;
use super::scalar::{Atom, is_digits, trim};
use super::xpath::Evaluator;
use super::{Data, Effect, Env};
use crate::model::{Expr, Sort};
use crate::process::{Expression, Result};
use num_bigint::BigInt;

const DAY: i64 = 86_400_000;

/// An `xsd:duration`. Fractions of a millisecond are dropped.
#[derive(Debug, PartialEq)]
pub struct Duration {
    pub negative: bool,
    pub months: BigInt,
    pub milliseconds: BigInt,
}

/// Whole seconds with an optional fraction.
fn seconds(text: &str) -> Option<BigInt> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    (is_digits(whole) && is_digits(fraction)).then(|| format!("{whole}{fraction:0<3.3}").parse().ok())?
}

impl Duration {
    pub fn parse(text: &str) -> Option<Duration> {
        let text = trim(text);
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let fields = unsigned.strip_prefix('P').filter(|rest| !rest.is_empty() && !rest.ends_with('T'))?;
        let (mut date, mut time) = fields.split_once('T').unwrap_or((fields, ""));
        let take = |rest: &mut &str, unit: char| match rest.split_once(unit) {
            Some((digits, after)) => {
                *rest = after;
                if unit == 'S' { seconds(digits) } else { is_digits(digits).then(|| digits.parse().ok())? }
            }
            None => Some(BigInt::ZERO),
        };
        let months = take(&mut date, 'Y')? * 12 + take(&mut date, 'M')?;
        let hours = take(&mut date, 'D')? * 24 + take(&mut time, 'H')?;
        let milliseconds = (hours * 60 + take(&mut time, 'M')?) * 60_000 + take(&mut time, 'S')?;
        (date.is_empty() && time.is_empty()).then_some(Duration {
            negative: text != unsigned,
            months,
            milliseconds,
        })
    }
}

/// An `xsd:dateTime` or `xsd:date`.
#[derive(Debug, PartialEq)]
pub struct Moment {
    /// Since 1970, as if in UTC where it names no zone.
    pub milliseconds: i128,
    pub has_zone: bool,
}

fn two_digits(text: &str, most: i64) -> Option<i64> {
    (text.len() == 2 && is_digits(text)).then(|| text.parse().ok())?.filter(|value| *value <= most)
}

fn days_since_1970(date: &str) -> Option<i64> {
    let mut fields = date.rsplitn(3, '-');
    let (day, month) = (two_digits(fields.next()?, 31)?, two_digits(fields.next()?, 12)?);
    let year = fields.next()?;
    let digits = year.strip_prefix('-').unwrap_or(year);
    let well_formed =
        is_digits(digits) && (digits.len() == 4 || (digits.len() > 4 && !digits.starts_with('0')));
    let year = i64::from(year.parse::<i32>().ok().filter(|year| well_formed && *year != 0)?);
    let leap_days_through = |year: i64| year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    let february = 28 + leap_days_through(year) - leap_days_through(year - 1);
    let lengths = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let (length, earlier) = lengths[..month as usize].split_last()?;
    let years = 365 * (year - 1970) + leap_days_through(year - 1) - leap_days_through(1969);
    (1..=*length).contains(&day).then(|| years + earlier.iter().sum::<i64>() + day - 1)
}

fn time_of_day(time: &str) -> Option<i64> {
    let [hour, minute, second] = time.split(':').collect::<Vec<_>>()[..] else { return None };
    two_digits(second.split('.').next()?, 59)?;
    let minutes = two_digits(hour, 24)? * 60 + two_digits(minute, 59)?;
    Some(minutes * 60_000 + i64::try_from(seconds(second)?).ok()?).filter(|time| *time <= DAY)
}

/// The text without its zone, and the zone's offset.
fn split_zone(text: &str) -> Option<(&str, Option<i64>)> {
    if let Some(local) = text.strip_suffix('Z') {
        return Some((local, Some(0)));
    }
    match text.split_at_checked(text.len().checked_sub(6)?)? {
        (local, zone) if zone.starts_with(['+', '-']) && zone.as_bytes()[3] == b':' => {
            let minutes = two_digits(&zone[1..3], 14)? * 60 + two_digits(&zone[4..], 59)?;
            let sign = if zone.starts_with('-') { -1 } else { 1 };
            (minutes <= 14 * 60).then_some((local, Some(sign * minutes * 60_000)))
        }
        _ => Some((text, None)),
    }
}

impl Moment {
    pub fn parse(text: &str) -> Option<Moment> {
        let (local, zone) = split_zone(trim(text))?;
        let (date, time) = local.split_once('T').unwrap_or((local, "00:00:00"));
        let day = i128::from(days_since_1970(date)?) * i128::from(DAY);
        let milliseconds = day + i128::from(time_of_day(time)? - zone.unwrap_or(0));
        Some(Moment { milliseconds, has_zone: zone.is_some() })
    }
}

/// Whether a text is invalid, and its value otherwise.
type Reading = (Expr, Option<Expr>);

fn invalid() -> Reading {
    (Expr::bool(true), None)
}

impl Data<'_> {
    /// The length of a `for` or `repeatEvery`, which may be negative.
    pub fn duration(&mut self, effect: &mut Effect, env: &Env, expression: &Expression) -> Result<Expr> {
        self.time(effect, env, expression, |evaluator, text| {
            let Duration { negative, months, milliseconds } = Duration::parse(text)?;
            let mut length = Expr::int(milliseconds);
            if months != BigInt::ZERO {
                let days = evaluator.uninterpreted(Sort::Int, "the days in the months");
                let between =
                    Expr::int(&months * 28).le(days.clone()).and(days.clone().le(Expr::int(months * 31)));
                evaluator.effect.require(between);
                length = days * Expr::int(DAY) + length;
            }
            Some(if negative { -length } else { length })
        })
    }

    /// The clock's reading at an `until`. The clock starts at 0 with the instance.
    pub fn deadline(&mut self, effect: &mut Effect, env: &Env, expression: &Expression) -> Result<Expr> {
        self.time(effect, env, expression, |evaluator, text| {
            let moment = Moment::parse(text)?;
            let mut library = evaluator.data.library();
            let zone = if moment.has_zone { Expr::int(0) } else { library.time_zone() };
            let deadline = Expr::int(moment.milliseconds) - zone - library.started();
            if !moment.has_zone {
                evaluator.report_constant(TIME_ZONE, "the missing time zone");
            }
            Some(deadline)
        })
    }

    fn time(
        &mut self,
        effect: &mut Effect,
        env: &Env,
        expression: &Expression,
        parse: impl Fn(&mut Evaluator, &str) -> Option<Expr>,
    ) -> Result<Expr> {
        let mut evaluator = Evaluator::new(self, effect, env, expression);
        let value = evaluator.evaluate(&expression.root);
        let (is_invalid, time) = evaluator.text(value).map(|atom| match atom {
            Atom::Constant(text) => {
                parse(&mut evaluator, text).map_or_else(invalid, |it| (Expr::bool(false), Some(it)))
            }
            Atom::Integer(_) | Atom::Boolean(_) => invalid(),
            Atom::Text(_) => (
                evaluator.uninterpreted(Sort::Bool, "the validity of the time"),
                Some(evaluator.uninterpreted(Sort::Int, "the time")),
            ),
        });
        effect.fault(is_invalid, "invalidExpressionValue");
        Ok(time.unwrap_or_else(|| Expr::int(0)))
    }
}
