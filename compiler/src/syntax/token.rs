//! The lexer. It also knows the look-alikes that a listing pasted from a PDF brings along.

use std::borrow::Cow;

use bumpalo::Bump;
use logos::{Filter, Lexer, Logos};
use unicode_normalization::UnicodeNormalization;

use crate::source::Span;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200b}\u{2060}\u{feff}]+")]
#[logos(subpattern lower = r"[a-z_\u{df}-\u{f6}\u{f8}-\u{ff}œ\u{fb00}-\u{fb06}\u{1d44e}-\u{1d467}ℎ]")]
#[logos(subpattern upper = r"[A-Z\u{c0}-\u{d6}\u{d8}-\u{de}Œ]")]
#[logos(subpattern rest = r"((?&lower)|(?&upper)|[0-9'’′\u{300}-\u{36f}])*")]
#[rustfmt::skip]
pub enum Token {
    #[regex("(?&lower)(?&rest)")] Name,
    #[regex("(?&upper)(?&rest)")] Tag,
    #[regex("@(?&lower)(?&rest)")] Function,
    // Letters are taken along, so that `0x10` is one bad number and not a call of 0.
    #[regex("[0-9][0-9A-Za-z_]*")] Int,
    #[regex("[\"“”][^\"“”\n]*[\"“”]")] String,

    #[token("[@tail_mod_cons]")] TailModCons,
    #[token("[@tail_mod_arith]")] TailModArith,
    #[token("[@inline]")] #[token("[@inﬂine]")] Inline,
    #[token("[@tailcall]")] Tailcall,
    #[regex(r"\[@tailcall\s+false\]")] TailcallFalse,

    #[token("include")] Include, #[token("rec")] Rec,
    #[token("fun")] #[token("λ")] #[token("𝜆")] Fun,
    #[token("let")] Let, #[token("in")] In,
    #[token("match")] Match, #[token("with")] With, #[token("when")] When, #[token("as")] As,
    #[token("if")] If, #[token("then")] Then, #[token("else")] Else,
    #[token("true")] True, #[token("false")] False,
    #[token("not")] Not, #[token("mod")] Mod,
    #[token("_", priority = 10)] Underscore,
    #[token("?")] #[token("■")] Hole,

    #[regex("[|∣][-−]>|↦→?|⟼")] MapsTo,
    #[regex("[-−]>|→|⟶")] Arrow,
    #[regex("<[-−]|←|⟵")] LeftArrow,
    #[token("(")] OpenParen, #[token(")")] CloseParen,
    #[token("[")] OpenBracket, #[token("]")] CloseBracket,
    #[token("{")] OpenBrace, #[token("}")] CloseBrace,
    #[token(",")] Comma, #[token(";")] Semicolon, #[token(".")] Dot,
    #[regex("[|∣]")] Bar,
    #[token("||")] Or, #[token("&&")] And,
    #[token("=")] Equal, #[regex("<>|≠")] NotEqual,
    #[token("<")] Less, #[regex("<=|≤")] LessEqual,
    #[token(">")] Greater, #[regex(">=|≥")] GreaterEqual,
    #[regex("::|∷")] Cons,
    #[token("+")] Plus, #[regex("[-−–]")] Minus, #[regex("[*∗×]")] Star, #[token("/")] Slash,

    #[regex(r"\([*∗]", skip_comment)] UnclosedComment,
    /// `[@constant_stack]`, which is also a list of one function: see [`join_constant_stack`].
    ConstantStack,
    Invalid,
    End,
}

impl Token {
    pub fn is_definition_attribute(self) -> bool {
        matches!(
            self,
            Token::TailModCons | Token::TailModArith | Token::Inline | Token::ConstantStack
        )
    }
}

fn skip_comment(lexer: &mut Lexer<Token>) -> Filter<()> {
    let is_star = |character| matches!(character, '*' | '∗');
    let mut depth = 1usize;
    let mut characters = lexer.remainder().char_indices().peekable();
    while let Some((_, character)) = characters.next() {
        if character == '(' && characters.next_if(|next| is_star(next.1)).is_some() {
            depth += 1;
        } else if is_star(character)
            && let Some((at, _)) = characters.next_if(|next| next.1 == ')')
        {
            depth -= 1;
            if depth == 0 {
                lexer.bump(at + 1);
                return Filter::Skip;
            }
        }
    }
    Filter::Emit(())
}

#[derive(Clone, Copy)]
pub struct Lexeme<'a> {
    pub token: Token,
    pub text: &'a str,
    pub span: Span,
}

/// The tokens of a file that starts at `start` in the source map. The last is `End`.
pub fn tokenize<'a>(arena: &'a Bump, text: &'a str, start: u32) -> Vec<Lexeme<'a>> {
    let mut lexer = Token::lexer(text);
    if text.starts_with("#!") {
        lexer.bump(text.find('\n').unwrap_or(text.len()));
    }
    let mut lexemes = Vec::new();
    let mut end = start;
    while let Some(token) = lexer.next() {
        let token = token.unwrap_or(Token::Invalid);
        let span =
            Span { start: start + lexer.span().start as u32, end: start + lexer.span().end as u32 };
        let text = match token {
            Token::Name | Token::Tag | Token::Function => match plain_spelling(lexer.slice()) {
                Cow::Borrowed(name) => name,
                Cow::Owned(name) => arena.alloc_str(&name),
            },
            _ => lexer.slice(),
        };
        lexemes.push(Lexeme { token, text, span });
        end = span.end;
        if token == Token::UnclosedComment {
            break;
        }
        mend_pasted_maps_to(&mut lexemes);
    }
    lexemes.push(Lexeme { token: Token::End, text: "", span: Span { start: end, end } });
    lexemes
}

pub const CONSTANT_STACK: &str = "constant_stack";

/// Makes one token of each `[@constant_stack]`, for a program that has no function of that name.
pub fn join_constant_stack(lexemes: &mut Vec<Lexeme>) {
    const WRITTEN: &str = "[@constant_stack]";
    for lexeme in std::mem::take(lexemes) {
        lexemes.push(lexeme);
        if let [.., open, name, close] = lexemes[..]
            && (open.token, close.token) == (Token::OpenBracket, Token::CloseBracket)
            && name.text.strip_prefix('@') == Some(CONSTANT_STACK)
        {
            lexemes.truncate(lexemes.len() - 3);
            lexemes.push(Lexeme {
                token: Token::ConstantStack,
                text: WRITTEN,
                span: open.span.to(close.span),
            });
        }
    }
}

/// The name that a spelling stands for: `ﬁlter’` is `filter'`.
pub fn plain_spelling(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        return name.into();
    }
    name.replace(['’', '′'], "'").nfkc().collect()
}

/// A spelling that is read as this name. The plain one is not, where it is a keyword (`𝑖𝑛`) or has a
/// letter that can only be written with a combining accent (`ć`).
pub fn readable_spelling(name: &str) -> Cow<'_, str> {
    let mut lexer = Token::lexer(name);
    let token = lexer.next();
    if !lexer.remainder().is_empty() || token == Some(Err(())) {
        return name.nfd().collect();
    }
    match (token, name.as_bytes()) {
        (Some(Ok(Token::Name | Token::Tag)), _) => name.into(),
        (_, [first @ b'a'..=b'z', ..]) => {
            let italic = char::from_u32('𝑎' as u32 + u32::from(first - b'a'));
            italic.into_iter().chain(name[1..].chars()).collect()
        }
        _ => name.into(),
    }
}

fn is_one(token: Token, name: &str) -> bool {
    let mut lexer = Token::lexer(name);
    lexer.next() == Some(Ok(token)) && lexer.slice() == name
}

/// Whether source can have a tag of this name.
pub fn is_tag(name: &str) -> bool {
    is_one(Token::Tag, &readable_spelling(name))
}

/// Whether this is a variable's or a function's name as it stands.
pub fn is_plain_name(name: &str) -> bool {
    name.is_ascii() && is_one(Token::Name, name)
}

/// TeX draws `↦` as two glyphs, which paste as `7→`. No expression starts with `rec` or `fun`, so
/// before those the pair can mean nothing else.
fn mend_pasted_maps_to(lexemes: &mut Vec<Lexeme>) {
    if let [.., seven, arrow, next] = lexemes.as_mut_slice()
        && (seven.text, arrow.text) == ("7", "→")
        && matches!(next.token, Token::Rec | Token::Fun)
    {
        *seven = Lexeme { token: Token::MapsTo, text: "↦", span: seven.span.to(arrow.span) };
        lexemes.remove(lexemes.len() - 2);
    }
}
