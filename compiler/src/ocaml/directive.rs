//! Reads a format, as `printf` takes it.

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
    /// One that takes nothing, by the function of the library's `Formats` that does it.
    Action(&'static str),
    /// `%a` and `%t`: a function, and so many values for it.
    Custom {
        values: usize,
    },
    Convert(Conversion),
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
    precision: Option<Size>,
}

impl Directive {
    pub fn arguments(&self) -> usize {
        match self {
            Directive::Text(_) | Directive::Action(_) => 0,
            Directive::Custom { values } => 1 + values,
            Directive::Convert(Conversion { padding, precision, .. }) => {
                let sizes = [padding.map(|(_, width)| width), *precision];
                1 + sizes.iter().filter(|size| **size == Some(Size::Argument)).count()
            }
        }
    }
}

/// The error names what is not supported.
pub fn parse(mut format: &[u8], is_pretty: bool) -> Result<Vec<Directive>, &'static str> {
    let mut directives = Vec::new();
    while let Some(&byte) = format.split_off_first() {
        let next = match byte {
            b'%' => after_percent(&mut format)?,
            b'@' if is_pretty => after_at(&mut format)?,
            _ => Directive::Text(vec![byte]),
        };
        match (directives.last_mut(), next) {
            (Some(Directive::Text(text)), Directive::Text(more)) => text.extend(more),
            (_, next) => directives.push(next),
        }
    }
    Ok(directives)
}

fn after_at(format: &mut &[u8]) -> Result<Directive, &'static str> {
    let (directive, length) = match format {
        [b'.', ..] => (Directive::Action("end_line"), 1),
        [b'\n', ..] => (Directive::Action("break_line"), 1),
        [b'?', ..] => (Directive::Action("flush"), 1),
        [b'@', ..] => (Directive::Text(vec![b'@']), 1),
        [b'%', b'%', ..] => (Directive::Text(vec![b'%']), 2),
        [b'[' | b']' | b'{' | b'}' | b',' | b' ' | b';' | b'<', ..] => {
            return Err("the boxes and break hints of `Format`");
        }
        _ => (Directive::Text(vec![b'@']), 0),
    };
    *format = &format[length..];
    Ok(directive)
}

fn after_percent(format: &mut &[u8]) -> Result<Directive, &'static str> {
    use Decoration::{Base, Groups, Sign};
    let modifiers = Modifiers::read(format);
    let if_marked = |decoration| modifiers.has(b'#').then_some(decoration);
    let sign = ["+", " "].into_iter().find(|sign| modifiers.has(sign.as_bytes()[0]));
    let (is_plain, suits_text) = (modifiers.is_plain(), modifiers.suits_text());
    let letter = format.split_off_first().copied().unwrap_or_default();
    Ok(match letter {
        b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H' => return Err("floats"),
        b'l' | b'L' | b'n' => return Err("boxed integers"),
        b'%' | b'@' if is_plain => Directive::Text(vec![letter]),
        b',' if is_plain => Directive::Text(vec![]),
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
        _ => return Err("some conversions in this format"),
    })
}

impl<'f> Modifiers<'f> {
    fn read(format: &mut &'f [u8]) -> Self {
        let flag_count = format.iter().take_while(|byte| b"-0+ #".contains(byte)).count();
        let flags = format.split_off(..flag_count).unwrap_or_default();
        let width = size(format);
        let precision = if skip(format, b'.') { size(format) } else { None };
        Modifiers { flags, width, precision }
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
