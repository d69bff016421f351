//! Floats in the fewest digits that read back.

/// A finite float as `0.DIGITS` times ten to the power `point`.
struct Decimal {
    sign: &'static str,
    digits: String,
    point: isize,
}

impl Decimal {
    fn of(value: f64) -> Decimal {
        let shortest = format!("{:e}", value.abs());
        // Of two equally short and equally near spellings, Erlang and Guile take the even one.
        let decimals = shortest.find('e').unwrap_or(0).saturating_sub(2);
        let rounded = format!("{:.decimals$e}", value.abs());
        let text = if rounded.parse() == Ok(value.abs()) { rounded } else { shortest };
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        Decimal {
            sign: if value.is_sign_negative() { "-" } else { "" },
            digits: mantissa.replace('.', ""),
            point: exponent.parse().unwrap_or(0) + 1,
        }
    }

    fn positional(&self) -> String {
        let Decimal { sign, digits, point } = self;
        let places = point.unsigned_abs();
        if *point <= 0 {
            format!("{sign}0.{}{digits}", "0".repeat(places))
        } else if places >= digits.len() {
            format!("{sign}{digits:0<places$}.0")
        } else {
            format!("{sign}{}.{}", &digits[..places], &digits[places..])
        }
    }

    fn scientific(&self) -> String {
        let (first, rest) = self.digits.split_at(1);
        format!("{}{first}.{rest:0<1}e{}", self.sign, self.point - 1)
    }
}

/// As Erlang prints it: the shorter of the two forms, and scientific where integers are no longer exact.
pub(crate) fn erlang(value: f64) -> String {
    let decimal = Decimal::of(value);
    let (positional, scientific) = (decimal.positional(), decimal.scientific());
    let is_exact = value.abs() < (1_u64 << f64::MANTISSA_DIGITS) as f64;
    if is_exact && positional.len() <= scientific.len() { positional } else { scientific }
}

/// As Guile prints it.
pub(crate) fn scheme(value: f64) -> String {
    if value.is_nan() {
        return "+nan.0".into();
    } else if value.is_infinite() {
        return if value > 0.0 { "+inf.0" } else { "-inf.0" }.into();
    }
    let decimal = Decimal::of(value);
    let padding = decimal.point - decimal.digits.len() as isize;
    let is_positional = decimal.point >= -2 && (decimal.point <= 7 || padding <= 3);
    if is_positional { decimal.positional() } else { decimal.scientific() }
}
