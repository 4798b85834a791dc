//! What an operation can do besides giving its value. Every pass that moves, drops or orders code
//! goes by this.

use super::*;

/// Each may also do what those before it do. That an operand is of a wrong sort is left out, since
/// it depends on what is known of the operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    MayGetStuck,
    /// Its result depends on the heap.
    Reads,
    /// It may store, print, raise, or never end.
    Acts,
}

impl UnaryOp {
    pub(crate) fn effect(self) -> Effect {
        use UnaryOp::*;
        match self {
            Neg | Not | IsInt | FieldCount => Effect::None,
            MakeBlock | Fail => Effect::MayGetStuck,
            Global => Effect::Reads,
            Print | SetGlobal | Raise | Write | WriteError | Read | Exit => Effect::Acts,
            Intrinsic(intrinsic) => match intrinsic.reach() {
                Reach::Calculates | Reach::Reads => Effect::Reads,
                Reach::Stores | Reach::Acts => Effect::Acts,
            },
        }
    }

    /// Where types hold, nothing stores into a float, and an operand that should be one is.
    pub(crate) fn effect_if_well_typed(self) -> Effect {
        match self {
            UnaryOp::Intrinsic(intrinsic) if intrinsic.reach() == Reach::Calculates => Effect::None,
            _ => self.effect(),
        }
    }
}

impl BinaryOp {
    /// `right` is the right operand, if that is written as an integer.
    pub(crate) fn effect(self, right: Option<i64>) -> Effect {
        match (self, right) {
            (BinaryOp::Div | BinaryOp::Mod, None | Some(0)) => Effect::MayGetStuck,
            _ => Effect::None,
        }
    }
}

impl Expr<'_> {
    /// Of the outermost operation alone.
    pub(crate) fn effect(&self, properties: Properties) -> Effect {
        let is_constant_block = |block: &Expr| {
            properties.globals_are_immutable
                && matches!(block.kind, Kind::Unary(UnaryOp::Global, _))
        };
        match self.kind {
            Kind::Unary(..) if is_constant_block(self) => Effect::None,
            Kind::Load { block, .. } if is_constant_block(block) => Effect::None,
            Kind::Unary(op, _) if properties.is_well_typed => op.effect_if_well_typed(),
            Kind::Unary(op, _) => op.effect(),
            Kind::Binary(op, _, right) => match right.kind {
                Kind::Const(Constant::Int(value), _) => op.effect(Some(value)),
                _ => op.effect(None),
            },
            Kind::Const(..)
            | Kind::Variable(_)
            | Kind::If(..)
            | Kind::Block(..)
            | Kind::Let(Pattern::Any | Pattern::Variable(_), ..) => Effect::None,
            Kind::Let(..) | Kind::Match(..) | Kind::Load { .. } => Effect::Reads,
            Kind::Store { .. } | Kind::Call(_) => Effect::Acts,
        }
    }
}
