//! OCaml's tokens. The parser's own lexer depends on the context, knows the words of OCaml's forks,
//! and lets a comment run to the end of the file, so this one has the say.

use std::ops::Range;

use logos::{Lexer, Logos};
use unicode_normalization::UnicodeNormalization;

use super::escape::escape;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\x0c]+")]
#[logos(subpattern symbol = r"[!$%&*+\-./:<=>?@^|~]")]
#[logos(subpattern letter = r"[A-Za-z_\u{c0}-\u{d6}\u{d8}-\u{f6}\u{f8}-\u{24f}ẞ]")]
#[logos(subpattern word = r"(?&letter)((?&letter)|[0-9'\u{300}-\u{36f}])*")]
#[logos(subpattern digits = r"[0-9][0-9_]*")]
#[logos(subpattern hex = r"[0-9A-Fa-f]")]
#[logos(subpattern character = r#"'([^\\']|\\([\\"'ntbr ]|[0-9]{3}|o[0-7]{3}|x(?&hex){2}))'"#)]
#[logos(subpattern quote = r"\{(%%?(?&word)(\.(?&word))*[ \t\x0c]*)?[a-z_\u{df}-\u{f6}\u{f8}-\u{ff}]*\|")]
#[rustfmt::skip]
pub enum Kind {
    /// A name or a keyword.
    #[regex(r"(\\#)?(?&word)")] Word,
    #[regex(r"(?&digits)(\.[0-9_]*)?([eE][+\-]?(?&digits))?[G-Zg-z]?")]
    #[regex(r"0[xX](?&hex)((?&hex)|_)*(\.((?&hex)|_)*)?([pP][+\-]?(?&digits))?[G-Zg-z]?")]
    #[regex(r"(0[oO][0-7][0-7_]*|0[bB][01][01_]*)[G-Zg-z]?")]
    Number,
    #[regex("(?&character)")] Character,
    #[token("\"")] String,
    /// `{id|…|id}`, with or without the `%name` of an extension.
    #[regex("(?&quote)")] Quoted,
    #[token("(*")] Comment,
    #[regex(r"[$&*+\-/<=>@^|%](?&symbol)*|[!~?#]((?&symbol)|#)*|\.[!$%&*+\-/:=>?@^|](?&symbol)*")]
    #[regex(r"(let|and)[$&*+\-/<=>@^|][!$%&*+\-/:=>?@^|]*")]
    #[regex(r"[(){}\[\]',`]|;;?|\.\.?|:[:=>]?|\[([|<>]|@{1,3}|%%?)|[|>]\]|\{<|>\}")]
    Symbol,
}

/// What a comment's end is looked for among.
#[derive(Logos)]
#[logos(subpattern word = r"[A-Za-z_][A-Za-z0-9_']*")]
#[rustfmt::skip]
enum InComment {
    #[token("(*")] Open,
    #[token("*)")] Close,
    #[token("\"")] String,
    #[regex(r"\{(%%?(?&word)(\.(?&word))*[ \t\x0c]*)?[a-z_\u{df}-\u{f6}\u{f8}-\u{ff}]*\|")] Quoted,
    #[regex(r#"(?&word)|''|'([^\\']|\\([\\"'ntbr ]|[0-9]{3}|o[0-3][0-7]{2}|x[0-9A-Fa-f]{2}))'"#)] Other,
}

#[derive(Clone)]
pub struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
}

/// `# 10 "file.ml"`
#[derive(Clone, Copy)]
pub struct LineDirective<'a> {
    /// The end of its own line.
    pub at: usize,
    pub next_line: u32,
    pub file: &'a str,
}

pub struct Tokens<'a> {
    pub text: &'a str,
    pub all: Vec<Token>,
    pub directives: Vec<LineDirective<'a>>,
}

/// What is wrong with a part of the text.
pub struct Fault {
    pub range: Range<usize>,
    pub message: String,
    pub help: Option<&'static str>,
}

impl Fault {
    pub fn new(range: Range<usize>, message: impl Into<String>) -> Fault {
        Fault { range, message: message.into(), help: None }
    }

    pub fn help(self, help: &'static str) -> Fault {
        Fault { help: Some(help), ..self }
    }
}

impl<'a> Tokens<'a> {
    pub fn of(text: &'a str) -> Result<Self, Fault> {
        let (mut tokens, mut lexer) =
            (Tokens { text, all: Vec::new(), directives: Vec::new() }, Kind::lexer(text));
        if text.starts_with("#!") {
            lexer.bump(text.find('\n').unwrap_or(text.len()));
        }
        while let Some(kind) = lexer.next() {
            let start = lexer.span().start;
            match kind.map_err(|()| illegal_character(text, start))? {
                Kind::Comment => lexer.bump(comment_length(text, start)? - 2),
                Kind::Symbol if let Some(directive) = line_directive(text, start) => {
                    lexer.bump(directive.at - lexer.span().end);
                    tokens.directives.push(directive);
                }
                kind => {
                    finish(kind, &mut lexer)?;
                    tokens.all.push(Token { kind, range: lexer.span() });
                    tokens.take_colon_of_label(&mut lexer);
                }
            }
        }
        Ok(tokens)
    }

    /// `~label:` is one token to OCaml, so its colon is never the start of `::` or `:=`.
    fn take_colon_of_label(&mut self, lexer: &mut Lexer<Kind>) {
        if let [.., sign, name] = &self.all[..]
            && lexer.remainder().starts_with(':')
            && name.kind == Kind::Word
            && sign.range.end == name.range.start
            && ["~", "?"].contains(&self.text_of(sign))
        {
            self.all.push(Token { kind: Kind::Symbol, range: name.range.end..name.range.end + 1 });
            lexer.bump(1);
        }
    }

    pub fn text_of(&self, token: &Token) -> &'a str {
        &self.text[token.range.clone()]
    }

    /// Those that start at a position or after it.
    pub fn from(&self, position: usize) -> &[Token] {
        &self.all[self.all.partition_point(|token| token.range.start < position)..]
    }

    pub fn name_around(&self, position: usize) -> Option<Range<usize>> {
        let token = self.all[..self.all.len() - self.from(position + 1).len()].last()?;
        (token.kind == Kind::Word && token.range.contains(&position)).then(|| token.range.clone())
    }

    /// The texts of those that start in a range.
    pub fn within(&self, range: Range<usize>) -> impl Iterator<Item = &'a str> {
        let tokens =
            self.from(range.start).iter().take_while(move |token| token.range.start < range.end);
        tokens.map(|token| self.text_of(token))
    }
}

/// Reads the rest of a token of which the lexer has only the start, and checks all of it.
fn finish(kind: Kind, lexer: &mut Lexer<Kind>) -> Result<(), Fault> {
    let (start, rest) = (lexer.span(), lexer.remainder());
    let unclosed = || Fault::new(start.clone(), "this string is never closed");
    match kind {
        Kind::String => lexer.bump(string_length(rest).ok_or_else(unclosed)?),
        Kind::Quoted => lexer.bump(quoted_length(lexer.slice(), rest).ok_or_else(unclosed)?),
        Kind::Number
            if rest
                .starts_with(|next: char| next.is_ascii_alphanumeric() || "_'".contains(next)) =>
        {
            let length =
                rest.find(|next: char| !next.is_ascii_alphanumeric() && !"_'".contains(next));
            lexer.bump(length.unwrap_or(rest.len()));
            return Err(Fault::new(lexer.span(), format!("`{}` is not a number", lexer.slice())));
        }
        Kind::Word if !lexer.slice().is_ascii() && !lexer.slice().nfc().all(is_in_name) => {
            return Err(Fault::new(start, "OCaml takes only the letters of Latin-9 in a name"));
        }
        _ => {}
    }
    let mut rest = if let Kind::String | Kind::Character = kind { lexer.slice() } else { "" };
    while let Some((_, after)) = rest.split_once('\\') {
        let length = escape(after, &mut Vec::new());
        rest = &after[length
            .ok_or_else(|| Fault::new(lexer.span(), "an escape in here is out of range"))?..];
    }
    Ok(())
}

fn is_in_name(character: char) -> bool {
    character <= '\u{ff}' || "ŠšŽžŒœŸẞ".contains(character)
}

/// With its closing quote.
fn string_length(after_quote: &str) -> Option<usize> {
    let mut bytes = after_quote.bytes().enumerate();
    loop {
        match bytes.next()? {
            (at, b'"') => return Some(at + 1),
            (_, b'\\') => _ = bytes.next(),
            _ => {}
        }
    }
}

fn quoted_length(opening: &str, rest: &str) -> Option<usize> {
    let inside = &opening[1..opening.len() - 1];
    let name = if inside.starts_with('%') {
        inside.rsplit_once(char::is_whitespace).map_or("", |(_, name)| name)
    } else {
        inside
    };
    let closing = format!("|{name}}}");
    Some(rest.find(&closing)? + closing.len())
}

fn comment_length(text: &str, start: usize) -> Result<usize, Fault> {
    let (mut lexer, mut depth) = (InComment::lexer(&text[start..]), 0_usize);
    while let Some(piece) = lexer.next() {
        let length = match piece {
            Ok(InComment::String) => string_length(lexer.remainder()),
            Ok(InComment::Quoted) => quoted_length(lexer.slice(), lexer.remainder()),
            Ok(InComment::Open) => {
                depth += 1;
                continue;
            }
            Ok(InComment::Close) if depth == 1 => return Ok(lexer.span().end),
            Ok(InComment::Close) => {
                depth -= 1;
                continue;
            }
            Ok(InComment::Other) => continue,
            // What only began as a token has to be looked at again, from its second character.
            Err(()) => {
                let next = text.ceil_char_boundary(start + lexer.span().start + 1);
                lexer = InComment::lexer(&text[start..]);
                lexer.bump(next - start);
                continue;
            }
        };
        let quote = start + lexer.span().start..start + lexer.span().end;
        let unclosed = Fault::new(
            quote,
            "this string is never closed, and so neither is the comment around it",
        );
        lexer.bump(
            length.ok_or(
                unclosed.help("OCaml reads strings within comments too: add a second quote"),
            )?,
        );
    }
    Err(Fault::new(start..start + 2, "this comment is never closed"))
}

fn line_directive(text: &str, start: usize) -> Option<LineDirective<'_>> {
    let rest =
        text[start..].strip_prefix('#').filter(|_| start == 0 || text[..start].ends_with('\n'))?;
    let line = rest.lines().next()?;
    let (number, rest) = line.split_once('"')?;
    let number = number.trim_matches([' ', '\t']);
    let next_line = number.parse().ok().filter(|_| !number.starts_with('+'))?;
    Some(LineDirective { at: start + 1 + line.len(), next_line, file: rest.split_once('"')?.0 })
}

fn illegal_character(text: &str, at: usize) -> Fault {
    let character = text[at..].chars().next().unwrap_or_default();
    if character == '\\' && text[..at].ends_with('\'') {
        return Fault::new(at - 1..at + 1, "this is no escape of a character");
    }
    let found = match character {
        '\u{a0}' | '\u{202f}' => "a no-break space".into(),
        '\u{200b}' | '\u{2060}' | '\u{feff}' => "an invisible space".into(),
        _ if character.is_control() || character.is_whitespace() => "a special character".into(),
        _ => format!("`{character}`"),
    };
    let message = format!("expected OCaml, found {found} (U+{:04X})", u32::from(character));
    let fault = Fault::new(at..at + character.len_utf8(), message);
    match character {
        '“' | '”' | '‘' | '’' => fault.help("write a plain quote"),
        _ if character.is_whitespace() => fault.help("write a plain space"),
        _ => fault.help("it can stand only in a string or a comment"),
    }
}
