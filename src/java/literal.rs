//! The values of literals.

use super::{Fault, Literal, Outcome};
use crate::source::Span;

pub(crate) fn literal(text: &str, span: Span) -> Outcome<Literal> {
    let value = match text {
        "true" => Some(Literal::Boolean(true)),
        "false" => Some(Literal::Boolean(false)),
        "null" => Some(Literal::Null),
        _ if text.starts_with("\"\"\"") => text_block(text).map(Literal::Text),
        _ if text.starts_with('"') => {
            text[1..].strip_suffix('"').and_then(unescape).map(Literal::Text)
        }
        _ if text.starts_with('\'') => {
            match text[1..].strip_suffix('\'').and_then(unescape).as_deref() {
                Some(&[unit]) => Some(Literal::Char(unit)),
                _ => None,
            }
        }
        _ => number(&text.replace('_', "").to_ascii_lowercase()),
    };
    value.ok_or_else(|| Fault::error(span, "this literal is malformed or too large; correct it"))
}

fn number(text: &str) -> Option<Literal> {
    let hex = text.strip_prefix("0x");
    if let Some(hex) = hex.filter(|hex| hex.contains('p')) {
        let value = hex_float(hex.trim_end_matches(['f', 'd']))?;
        let is_float = hex.ends_with('f');
        return Some(if is_float { Literal::Float(value as f32) } else { Literal::Double(value) });
    }
    if hex.is_none() && text.contains(['.', 'e', 'f', 'd']) {
        return match text.strip_suffix('f') {
            Some(digits) => digits.parse().ok().map(Literal::Float),
            None => text.strip_suffix('d').unwrap_or(text).parse().ok().map(Literal::Double),
        };
    }
    let long = text.ends_with('l');
    let digits = text.strip_suffix('l').unwrap_or(text);
    let (radix, digits) = match digits.as_bytes() {
        [b'0', b'x', ..] => (16, &digits[2..]),
        [b'0', b'b', ..] => (2, &digits[2..]),
        [b'0', _, ..] => (8, &digits[1..]),
        _ => (10, digits),
    };
    let value = u64::from_str_radix(digits, radix).ok()?;
    let value = match (radix, long) {
        (10, _) => i128::from(value),
        (_, true) => i128::from(value as i64),
        (_, false) => i128::from(u32::try_from(value).ok()? as i32),
    };
    Some(Literal::Integer { value, long })
}

fn hex_float(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once('p')?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = u128::from_str_radix(&format!("{whole}{fraction}"), 16).ok()?;
    let exponent = i32::from(exponent.parse::<i16>().ok()?) - 4 * fraction.len() as i32;
    // In two steps, since a subnormal's power of two is not itself a double.
    Some(mantissa as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2))
}

fn text_block(text: &str) -> Option<Vec<u16>> {
    let content = text[3..].strip_suffix("\"\"\"")?.replace("\r\n", "\n").replace('\r', "\n");
    let lines: Vec<_> = content.split('\n').skip(1).collect();
    let blanks = [' ', '\t'];
    let counted =
        |&(index, line): &(usize, &&str)| index + 1 == lines.len() || !line.trim().is_empty();
    let indents = lines.iter().enumerate().filter(counted);
    let indent =
        indents.map(|(_, line)| line.len() - line.trim_start_matches(blanks).len()).min()?;
    let stripped: Vec<_> = lines
        .iter()
        .map(|line| line.get(indent..).unwrap_or("").trim_end_matches(blanks))
        .collect();
    unescape(&stripped.join("\n"))
}

fn unescape(text: &str) -> Option<Vec<u16>> {
    let mut units = Vec::new();
    let mut chars = text.chars().peekable();
    while let Some(character) = chars.next() {
        if character != '\\' {
            units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
            continue;
        }
        units.push(match chars.next()? {
            '\n' => continue,
            'b' => 8,
            't' => 9,
            'n' => 10,
            'f' => 12,
            'r' => 13,
            's' => 32,
            quoted @ ('"' | '\'' | '\\') => quoted as u16,
            'u' => {
                while chars.next_if_eq(&'u').is_some() {}
                u16::from_str_radix(&chars.by_ref().take(4).collect::<String>(), 16).ok()?
            }
            first @ '0'..='7' => {
                let mut value = first as u16 - 48;
                for _ in 0..if first <= '3' { 2 } else { 1 } {
                    if let Some(digit) = chars.next_if(|c| c.is_digit(8)) {
                        value = value * 8 + (digit as u16 - 48);
                    }
                }
                value
            }
            _ => return None,
        });
    }
    Some(units)
}
