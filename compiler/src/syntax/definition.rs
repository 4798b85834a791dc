//! A file: includes and definitions. An error ends only the definition that it is in.

use bumpalo::Bump;

use super::habits;
use super::parser::{Parsed, Parser};
use super::token::{CONSTANT_STACK, Lexeme, Token, join_constant_stack};
use super::tree::{Definition, Include};
use crate::core::Attributes;
use crate::diagnostic::{Diagnostic, MAX_REPORTED};
use crate::hints::misspelt_attribute;

#[derive(Default)]
pub struct ParsedFile<'a> {
    pub includes: Vec<Include<'a>>,
    pub definitions: Vec<Definition<'a>>,
    pub errors: Vec<Diagnostic>,
    /// Whether it defines a function `constant_stack`.
    pub takes_attribute_name: bool,
}

/// What `[@constant_stack]` is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Attribute,
    /// In a program that has a function of that name.
    List,
}

pub fn parse_file<'a>(
    arena: &'a Bump,
    text: &'a str,
    start: u32,
    reading: Reading,
) -> ParsedFile<'a> {
    let mut parser = Parser::new(arena, text, start);
    if reading == Reading::Attribute {
        join_constant_stack(&mut parser.lexemes);
    }
    let defines =
        |pair: &[Lexeme]| pair[0].text == CONSTANT_STACK && pair[1].token == Token::MapsTo;
    let takes_attribute_name = parser.lexemes.windows(2).any(defines);
    let mut file = ParsedFile { takes_attribute_name, ..ParsedFile::default() };
    while parser.peek() != Token::End && file.errors.len() < MAX_REPORTED {
        let before = parser.position;
        if let Err(error) = parser.item(&mut file) {
            let stuck_at = parser.position;
            if stuck_at == before {
                parser.advance();
            }
            parser.skip_to_next_definition();
            file.errors.push(habits::explain(*error, &parser, before..parser.position, stuck_at));
        }
    }
    file
}

/// Whether a text begins as every DataLang program does, and no OCaml program can.
pub fn starts_as_program(text: &str) -> bool {
    let arena = Bump::new();
    let mut parser = Parser::new(&arena, text, 0);
    join_constant_stack(&mut parser.lexemes);
    match parser.peek() {
        Token::Include => parser.ahead(1).token == Token::String,
        _ => parser.at_definition(),
    }
}

impl<'a> Parser<'a> {
    fn skip_to_next_definition(&mut self) {
        loop {
            // OCaml's `let[@tail_mod_cons] rec` starts none of ours.
            let follows_let = self.lexemes[self.position - 1].token == Token::Let;
            let is_ocaml_attribute = follows_let && self.peek().is_definition_attribute();
            if self.peek() == Token::End || self.at_definition() && !is_ocaml_attribute {
                return;
            }
            self.advance();
        }
    }

    fn item(&mut self, file: &mut ParsedFile<'a>) -> Parsed<()> {
        if self.eat(Token::Include) {
            let string = self.expect(Token::String, "a path in double quotes")?;
            let path = string.text.trim_matches(['"', '“', '”']);
            file.includes.push(Include { path, span: string.span });
        } else {
            file.definitions.push(self.definition()?);
        }
        Ok(())
    }

    fn definition(&mut self) -> Parsed<Definition<'a>> {
        let attributes = self.attributes()?;
        let name = self.name("a definition, `name |-> fun x -> …`")?;
        self.expect(Token::MapsTo, "`|->`")?;
        self.eat(Token::Rec);
        self.expect(Token::Fun, "`fun` or `λ`")?;
        let parameter = self.atomic_pattern()?;
        if !(self.eat(Token::Dot) || self.eat(Token::Equal) || self.eat(Token::Arrow)) {
            let help = "a function takes one argument; write several as a tuple, `fun (x, y) -> …`";
            return Err(self.unexpected("`->`, `.` or `=`").help(help).into());
        }
        let body = self.expression()?;
        if !self.at_definition() && self.peek() != Token::End {
            return Err(self.unexpected("an operator or the next definition").into());
        }
        Ok(Definition { attributes, name, parameter, body })
    }

    fn attributes(&mut self) -> Parsed<Attributes> {
        let mut attributes = Attributes::default();
        loop {
            let (this, next) = (self.ahead(0), self.ahead(1));
            match (this.token, next.token) {
                (Token::TailModCons, _) => attributes.tail_mod_cons = Some(this.span),
                (Token::TailModArith, _) => attributes.tail_mod_arith = Some(this.span),
                (Token::Inline, _) => attributes.inline = true,
                (Token::ConstantStack, _) => attributes.constant_stack = Some(this.span),
                (Token::OpenBracket, Token::Function) if next.text[1..] == *CONSTANT_STACK => {
                    let message =
                        "this is no attribute in a program that has a function `constant_stack`";
                    let error = Diagnostic::error("unknown-attribute", message);
                    return Err(error.at(next.span).help("give that function another name").into());
                }
                (Token::OpenBracket, Token::Function) => {
                    let help = misspelt_attribute(&next.text[1..]).unwrap_or(
                        "a definition takes `[@tail_mod_cons]`, `[@tail_mod_arith]`, `[@inline]` and `[@constant_stack]`".into(),
                    );
                    let message = format!("unknown attribute `[{}]`", next.text);
                    let error = Diagnostic::error("unknown-attribute", message);
                    return Err(error.at(next.span).help(help).into());
                }
                _ => return Ok(attributes),
            }
            self.advance();
        }
    }
}
