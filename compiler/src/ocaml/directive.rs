//! Reads a format, as `printf` takes it.

/// The library takes them as bits, the first of these lowest.
const FLAGS: &[u8] = b"-0+ #";

/// A width or a precision.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    Fixed(i64),
    /// `*`
    Argument,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Directive {
    Text(Vec<u8>),
    /// One that takes nothing, by the function of the printer's module that does it.
    Action(&'static str),
    /// With what stands between its `<` and `>`.
    OpenBox(Vec<u8>),
    /// So many spaces, or a new line with such an offset.
    Break([i64; 2]),
    /// `%a` and `%t`: a function, and so many values for it.
    Custom {
        values: usize,
    },
    Convert(Conversion),
    /// With what the library's `Formats.float` takes: letter, flags, width and precision.
    Float([i64; 4]),
}

/// Its names are those of functions in the library's `Formats`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Conversion {
    /// What makes a text of the value, unless it is one.
    pub convert: Option<&'static str>,
    pub decoration: Option<Decoration>,
    pub precision: Option<Size>,
    /// What pads the text, and to which width.
    pub padding: Option<(&'static str, Size)>,
}

/// What `+`, a space or `#` adds to an integer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Decoration {
    Sign(&'static str),
    Base(&'static str),
    /// `1_000`
    Groups,
}

/// All that stands between a `%` and its letter.
struct Modifiers<'f> {
    flags: &'f [u8],
    width: Option<Size>,
    has_point: bool,
    precision: Option<Size>,
}

impl Directive {
    pub fn arguments(&self) -> usize {
        match self {
            Directive::Text(_)
            | Directive::Action(_)
            | Directive::OpenBox(_)
            | Directive::Break(_) => 0,
            Directive::Custom { values } => 1 + values,
            Directive::Float(_) => 1,
            Directive::Convert(Conversion { padding, precision, .. }) => {
                let sizes = [padding.map(|(_, width)| width), *precision];
                1 + sizes.iter().filter(|size| **size == Some(Size::Argument)).count()
            }
        }
    }
}

/// `None` if the format has more than the everyday directives. The library then interprets it.
pub fn parse(mut format: &[u8], is_pretty: bool) -> Option<Vec<Directive>> {
    let mut directives = Vec::new();
    while let Some(&first) = format.first() {
        let is_special = |byte: &u8| *byte == b'%' || is_pretty && *byte == b'@';
        let plain = format.iter().take_while(|byte| !is_special(byte)).count();
        let piece = format.split_off(..plain.max(1))?;
        let next = match first {
            _ if plain > 0 => vec![Directive::Text(piece.into())],
            b'%' if skip(&mut format, b',') => vec![],
            b'%' => vec![after_percent(&mut format)?],
            _ => after_at(&mut format)?,
        };
        for next in next {
            match (directives.last_mut(), next) {
                // A formatter can tell how its text was cut.
                (Some(Directive::Text(text)), Directive::Text(more)) if !is_pretty => {
                    text.extend(more)
                }
                (_, next) => directives.push(next),
            }
        }
    }
    Some(directives)
}

fn after_at(format: &mut &[u8]) -> Option<Vec<Directive>> {
    let text = |byte| Directive::Text(vec![byte]);
    let (directives, length) = match **format {
        [b'.', ..] => (vec![Directive::Action("end_line")], 1),
        [b'\n', ..] => (vec![Directive::Action("break_line")], 1),
        [b'?', ..] => (vec![Directive::Action("flush")], 1),
        [b'@', ..] => (vec![text(b'@')], 1),
        [b'%', b'%', ..] => (vec![text(b'%')], 2),
        [b'[', b'<', ..] => {
            let description = description(&format[2..])?;
            (vec![Directive::OpenBox(description.into())], description.len() + 3)
        }
        [b'[', ..] => (vec![Directive::OpenBox(vec![])], 1),
        [b']', ..] => (vec![Directive::Action("close_box")], 1),
        [b';', b'<', ..] => {
            let description = description(&format[2..])?;
            let (spaces, offset) = description.split_once(' ').unwrap_or((description, "0"));
            (
                vec![Directive::Break([
                    spaces.parse::<u32>().ok()?.into(),
                    offset.parse::<i32>().ok()?.into(),
                ])],
                description.len() + 3,
            )
        }
        [b' ' | b';', ..] => (vec![Directive::Break([1, 0])], 1),
        [b',', ..] => (vec![Directive::Break([0, 0])], 1),
        [b'{' | b'}' | b'<', ..] => return None,
        [] | [b'%', ..] => (vec![text(b'@')], 0),
        [other, ..] => (vec![text(b'@'), text(other)], 1),
    };
    *format = &format[length..];
    Some(directives)
}

/// The text up to the next `>`, if it has nothing but words and numbers.
fn description(format: &[u8]) -> Option<&str> {
    let text = &format[..format.iter().position(|byte| *byte == b'>')?];
    let is_plain = text.iter().all(|byte| byte.is_ascii_alphanumeric() || b" -".contains(byte));
    str::from_utf8(text).ok().filter(|_| is_plain)
}

fn after_percent(format: &mut &[u8]) -> Option<Directive> {
    use Decoration::{Base, Groups, Sign};
    let modifiers = Modifiers::read(format);
    let if_marked = |decoration| modifiers.has(b'#').then_some(decoration);
    let sign = ["+", " "].into_iter().find(|sign| modifiers.has(sign.as_bytes()[0]));
    let (is_plain, suits_text) = (modifiers.is_plain(), modifiers.suits_text());
    let letter = format.split_off_first().copied().unwrap_or_default();
    Some(match letter {
        b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H' => modifiers.float(letter)?,
        b'%' | b'@' if is_plain => Directive::Text(vec![letter]),
        b'!' if is_plain => Directive::Action("flush"),
        b'a' if is_plain => Directive::Custom { values: 1 },
        b't' if is_plain => Directive::Custom { values: 0 },
        b'c' if is_plain => modifiers.text(Some("character")),
        b'C' if is_plain => modifiers.text(Some("quoted_character")),
        b's' if suits_text => modifiers.text(None),
        b'S' if suits_text => modifiers.text(Some("quoted_string")),
        b'b' | b'B' if suits_text => modifiers.text(Some("boolean")),
        b'd' | b'i' => modifiers.integer("decimal", sign.map(Sign).or(if_marked(Groups))),
        b'u' => modifiers.integer("unsigned", if_marked(Groups)),
        b'o' => modifiers.integer("octal", if_marked(Base("0"))),
        b'x' => modifiers.integer("lower_hexadecimal", if_marked(Base("0x"))),
        b'X' => modifiers.integer("upper_hexadecimal", if_marked(Base("0X"))),
        _ => return None,
    })
}

impl<'f> Modifiers<'f> {
    fn read(format: &mut &'f [u8]) -> Self {
        let flag_count = format.iter().take_while(|byte| FLAGS.contains(byte)).count();
        let flags = format.split_off(..flag_count).unwrap_or_default();
        let width = size(format);
        let has_point = skip(format, b'.');
        let precision = if has_point { size(format) } else { None };
        Modifiers { flags, width, has_point, precision }
    }

    /// A lone `0` is a width, and so does nothing.
    fn is_plain(&self) -> bool {
        matches!(self.flags, b"" | b"0") && self.width.is_none() && self.precision.is_none()
    }

    fn suits_text(&self) -> bool {
        self.is_plain() || self.flags.iter().all(|flag| *flag == b'-') && self.precision.is_none()
    }

    fn has(&self, flag: u8) -> bool {
        self.flags.contains(&flag)
    }

    fn integer(&self, convert: &'static str, decoration: Option<Decoration>) -> Directive {
        let (precision, padding) = (self.precision, self.padding());
        Directive::Convert(Conversion { convert: Some(convert), decoration, precision, padding })
    }

    fn float(&self, letter: u8) -> Option<Directive> {
        let fixed = |size, default| match size {
            None => Some(default),
            Some(Size::Fixed(size)) => Some(size),
            Some(Size::Argument) => None,
        };
        let flags = (0..).zip(FLAGS).map(|(bit, flag)| i64::from(self.has(*flag)) << bit).sum();
        let precision = fixed(self.precision, if self.has_point { 0 } else { -1 })?;
        Some(Directive::Float([letter.into(), flags, fixed(self.width, 0)?, precision]))
    }

    fn text(&self, convert: Option<&'static str>) -> Directive {
        let padding = self.padding();
        Directive::Convert(Conversion { convert, decoration: None, precision: None, padding })
    }

    fn padding(&self) -> Option<(&'static str, Size)> {
        let pad = if self.has(b'-') {
            "left_aligned"
        } else if self.has(b'0') && self.precision.is_none() {
            "zero_filled"
        } else {
            "right_aligned"
        };
        Some((pad, self.width?))
    }
}

/// Tells whether the byte was there.
fn skip(format: &mut &[u8], byte: u8) -> bool {
    format.strip_prefix(&[byte]).map(|rest| *format = rest).is_some()
}

fn size(format: &mut &[u8]) -> Option<Size> {
    if skip(format, b'*') {
        return Some(Size::Argument);
    }
    let length = format.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let digits = std::str::from_utf8(&format[..length]).ok()?;
    let value: u32 = digits.parse().ok()?;
    *format = &format[length..];
    Some(Size::Fixed(value.into()))
}
