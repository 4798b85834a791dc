//! What the stack analysis knows of values: function pointers, closures, and data that holds them.

use std::collections::{BTreeSet, HashMap};

use datalang_bytecode::internal::{Constant, FunctionId, Image, Shape, Tag};
use datalang_bytecode::ocaml::{ENVIRONMENT, is_closure_tag};

/// A value that may be or hold more functions than this is not followed.
const MAX_CALLABLES: usize = 16;

/// What is known of the parameters, or of the slots. In order of slot.
pub type Slots = Vec<(u32, Known)>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Known {
    Function(FunctionId),
    /// Only a closure or its environment is ever known for sure, since nothing stores into those.
    Block(ValueId),
    /// One of some functions and blocks, or else anything at all.
    Maybe(ValueId),
    /// It comes from code that the compiler has not seen, such as a functor's parameter.
    Foreign,
    /// What a lookup gives for a function that has no variant.
    NoVariant,
    /// What the lookup of this index gives for an unknown pointer.
    LookedUp(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ValueId(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    Block(Tag, Vec<Option<Known>>),
    Maybe(Vec<Known>),
}

struct Value {
    form: Form,
    depth: u32,
    /// The pointers and closures in it that are not inside another closure.
    callables: Vec<Known>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Closure,
    Environment,
    Data,
}

/// Equal values have one number, so calls with equal closures are analysed once.
pub struct Values {
    /// For each tag.
    kinds: Vec<Kind>,
    values: Vec<Value>,
    numbers: HashMap<Form, ValueId>,
    /// The functions that are no longer followed, since this was last emptied.
    pub lost: Vec<Known>,
}

impl Values {
    pub fn new(image: &Image) -> Self {
        let kind = |tag: &String| match image.ocaml {
            Some(_) if is_closure_tag(tag) => Kind::Closure,
            Some(_) if tag == ENVIRONMENT => Kind::Environment,
            _ => Kind::Data,
        };
        let kinds = image.tags.iter().map(kind).collect();
        Values { kinds, values: Vec::new(), numbers: HashMap::new(), lost: Vec::new() }
    }

    pub fn block(
        &mut self,
        tag: Tag,
        fields: impl Iterator<Item = Option<Known>>,
    ) -> Option<Known> {
        let fields: Vec<_> =
            fields.map(|field| field.filter(|value| *value != Known::Foreign)).collect();
        if fields.iter().all(Option::is_none) {
            return None;
        }
        let block = Known::Block(self.number(Form::Block(tag, fields)));
        if self.kinds[tag.index()] == Kind::Data { self.maybe([block]) } else { Some(block) }
    }

    /// A value that may be any of these, or anything else.
    pub fn maybe(&mut self, candidates: impl IntoIterator<Item = Known>) -> Option<Known> {
        let members: BTreeSet<_> =
            candidates.into_iter().flat_map(|value| self.members(value)).collect();
        if members.is_empty() {
            return None;
        }
        let size = members.len();
        let value = Known::Maybe(self.number(Form::Maybe(Vec::from_iter(members))));
        if size.max(self.callables(value).len()) > MAX_CALLABLES {
            self.lose(value);
            return None;
        }
        Some(value)
    }

    /// What is known of a value that is one of the two.
    pub fn join(&mut self, one: Option<Known>, other: Option<Known>) -> Option<Known> {
        if one == other { one } else { self.maybe(one.into_iter().chain(other)) }
    }

    pub fn lose(&mut self, value: Known) {
        self.lost.extend(self.callables(value));
    }

    fn number(&mut self, form: Form) -> ValueId {
        if let Some(id) = self.numbers.get(&form) {
            return *id;
        }
        let id = ValueId(self.values.len() as u32);
        let (parts, levels): (Vec<Known>, _) = match &form {
            Form::Block(_, fields) => (fields.iter().flatten().copied().collect(), 1),
            Form::Maybe(members) => (members.clone(), 0),
        };
        let depth = levels + parts.iter().map(|part| self.depth(*part)).max().unwrap_or(0);
        let callables: BTreeSet<_> = match form {
            Form::Block(tag, _) if self.kinds[tag.index()] == Kind::Closure => {
                [Known::Block(id)].into()
            }
            _ => parts.iter().flat_map(|part| self.callables(*part)).collect(),
        };
        self.numbers.insert(form.clone(), id);
        self.values.push(Value { form, depth, callables: Vec::from_iter(callables) });
        id
    }

    fn value(&self, known: Known) -> Option<&Value> {
        match known {
            Known::Block(id) | Known::Maybe(id) => Some(&self.values[id.0 as usize]),
            Known::Function(_) | Known::Foreign | Known::NoVariant | Known::LookedUp(_) => None,
        }
    }

    fn parts(&self, known: Known) -> Option<(Tag, &[Option<Known>])> {
        match &self.value(known)?.form {
            Form::Block(tag, fields) => Some((*tag, fields)),
            Form::Maybe(_) => None,
        }
    }

    /// The functions and blocks that a value is, or may be.
    pub fn members(&self, known: Known) -> Vec<Known> {
        match (known, self.value(known).map(|value| &value.form)) {
            (_, Some(Form::Maybe(members))) => members.clone(),
            (Known::Function(_) | Known::Block(_), _) => vec![known],
            _ => Vec::new(),
        }
    }

    pub fn depth(&self, known: Known) -> u32 {
        self.value(known).map_or(0, |value| value.depth)
    }

    /// The pointers and closures that whoever has the value can call.
    pub fn callables(&self, known: Known) -> Vec<Known> {
        self.value(known).map_or_else(|| self.members(known), |value| value.callables.clone())
    }

    /// The code of a pointer or a closure, and the environment that it takes last.
    pub fn code(&self, callable: Known) -> Option<(FunctionId, Option<Known>)> {
        match (callable, self.parts(callable)) {
            (Known::Function(function), _) => Some((function, None)),
            (_, Some((_, [Some(Known::Function(code)), environment]))) => {
                Some((*code, *environment))
            }
            _ => None,
        }
    }

    /// `index` counts from 1.
    pub fn field(&mut self, known: Known, index: u32) -> Option<Known> {
        let of_block = |block| *self.parts(block)?.1.get(index as usize - 1)?;
        match known {
            Known::Foreign => Some(known),
            Known::Maybe(_) => {
                let fields: Vec<_> = self.members(known).into_iter().filter_map(of_block).collect();
                self.maybe(fields)
            }
            _ => of_block(known),
        }
    }

    pub fn any_field(&mut self, known: Known) -> Option<Known> {
        let blocks = self.members(known).into_iter().filter_map(|block| self.parts(block));
        let fields: Vec<_> = blocks.flat_map(|(_, fields)| fields).flatten().copied().collect();
        self.maybe(fields)
    }

    /// `None` if it may or may not.
    pub fn has_shape(&self, known: Known, shape: Shape) -> Option<bool> {
        match known {
            Known::Function(function) => {
                Some(shape == Shape::Constant(Constant::Function(function)))
            }
            Known::NoVariant => Some(shape == Shape::Constant(Constant::Unit)),
            Known::Block(_) | Known::Maybe(_) | Known::Foreign | Known::LookedUp(_) => {
                let (tag, fields) = self.parts(known)?;
                let size = fields.len() as u32;
                Some(shape == Shape::Block(tag, size) || shape == Shape::Tuple(size))
            }
        }
    }

    pub fn is_closure(&self, known: Known) -> bool {
        self.parts(known).is_some_and(|(tag, _)| self.kinds[tag.index()] == Kind::Closure)
    }

    /// Whether a test for this shape asks how many arguments a closure takes.
    pub fn is_arity_test(&self, shape: Shape) -> bool {
        matches!(shape, Shape::Block(tag, _) if self.kinds[tag.index()] == Kind::Closure)
    }
}
