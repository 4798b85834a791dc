//! What OCaml would know of a value at run time, and our tags do not say. The answers are those that
//! `runtime.ml` describes.

use datalang_bytecode::ocaml;

use super::Lowering;
use super::answers::{Answers, hash_of_variant};
use super::currying::NOWHERE;
use crate::core::*;
use crate::ocaml::term::Constructor;

impl<'a> Lowering<'_, 'a> {
    fn numbered(&mut self, constructor: &'a str, number: i64) -> &'a Expr<'a> {
        let tag = self.tag(constructor);
        self.core.block(NOWHERE, tag, &[self.int(NOWHERE, number)])
    }

    /// There is no answer where the declarations of a name disagree.
    pub(super) fn define_layout(&mut self, function: FunctionId) {
        let (declarations, mut answers) = (&self.source.declarations, Answers::default());
        for (&(name, has_arguments), form) in &declarations.forms {
            let is_plain = !declarations.unboxed.contains(name)
                && !declarations.bare_exceptions.contains_key(name);
            let Some(form) = form.filter(|_| is_plain) else { continue };
            let layout = match (has_arguments, form.has_inline_record) {
                (false, _) => "Immediate__",
                (true, false) => "Boxed__",
                (true, true) => "Inline_record__",
            };
            // An exception of its name can keep its arguments from being spread.
            if form.arity < 2 || self.spreads(Constructor::Variant(name), form.arity as usize) {
                let answer = self.numbered(layout, form.index);
                self.answer_for((name, has_arguments), answer, &mut answers);
            }
        }
        for record in &declarations.layouts {
            let is_unboxed = record.fields.keys().any(|field| declarations.unboxed.contains(field));
            let Some(&tag) = self.tags.get(record.tag).filter(|_| !is_unboxed) else { continue };
            let layout = self.tag(if record.is_of_floats { "Float_record__" } else { "Record__" });
            answers
                .blocks
                .push((Constant::Tag(tag), self.core.constant(NOWHERE, Constant::Tag(layout))));
        }
        for (tag, name) in (0..).map(|index| Constant::Tag(Tag(index))).zip(self.core.tags.clone())
        {
            if let Some(name) = name.strip_prefix('`') {
                answers.constants.push((tag, self.numbered("Immediate__", hash_of_variant(name))));
                answers.blocks.push((tag, self.numbered("Polymorphic__", hash_of_variant(name))));
            }
        }
        answers.blocks.push((Constant::Tag(Tag::PAIR), self.numbered("Boxed__", 0)));
        let (parameter, value) = self.core.fresh(NOWHERE, "value");
        self.set_code(function, &[parameter], self.by_constructor(value, answers));
    }

    /// The answer is the name, and whether the arguments are in a block of their own.
    pub(super) fn define_name(&mut self, function: FunctionId) {
        let mut exceptions: Vec<_> =
            self.exception_tags.iter().map(|(id, tag)| (*tag, *id)).collect();
        exceptions.sort_by_key(|exception| exception.0);
        let (string, mut answers) = (self.tag(ocaml::STRING), Vec::new());
        for (tag, id) in exceptions {
            let exception = self.source.declarations.exception(id);
            let is_tuple = exception.arity > 1
                && !self.spreads(Constructor::Exception(id), exception.arity as usize);
            let is_apart = self
                .core
                .constant(NOWHERE, Constant::Bool(is_tuple || exception.has_inline_record));
            let bytes: Vec<_> =
                exception.full_name.bytes().map(|byte| self.int(NOWHERE, byte.into())).collect();
            let name = self.core.block(NOWHERE, string, &bytes);
            answers
                .push((Constant::Tag(tag), self.core.block(NOWHERE, Tag::PAIR, &[name, is_apart])));
        }
        let (parameter, tag) = self.core.fresh(NOWHERE, "tag");
        self.set_code(function, &[parameter], self.table(tag, answers));
    }
}
