//! The rules, with their premises above their conclusions. `s ≳ t {Φ}` says that whatever the target
//! `t` does, the source `s` can do too, and that their results are in `Φ`. Each rule holds in any
//! evaluation context, and keeps the ownership that it does not mention.

use crate::code::{Constant, Side, Variable};

use super::goal::Sort;
use super::value::Symbol;

/// A place in the list of protocols that the kernel is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProtocolId(pub usize);

#[derive(Clone, Debug, PartialEq)]
pub enum Rule {
    // The paper's rules.
    /// ```text
    ///   Φ (v_s, v_t)
    /// ─────────────── RelPost
    ///  v_s ≳ v_t {Φ}
    /// ```
    Post,
    /// ```text
    /// s is stuck    t is stuck
    /// ──────────────────────── RelStuck
    ///        s ≳ t {Φ}
    /// ```
    Stuck,
    /// ```text
    /// s ≳ t {≈}    ∀ v_s ≈ v_t. E_s[v_s] ≳ E_t[v_t] {Φ}
    /// ───────────────────────────────────────────────── RelBind
    ///               E_s[s] ≳ E_t[t] {Φ}
    /// ```
    Bind(Box<Promise>),
    /// RelBind with the postcondition of a protocol, as in the paper's lemma on destination passing.
    /// `K` is the protocol's context, and its other parameters are these atoms of `t`.
    /// ```text
    /// K[s] ≳ t {≈}    ∀ v_s ≈ v_t. E_s[v_s] ≳ E_t[K[v_t]] {Φ}
    /// ─────────────────────────────────────────────────────── RelBind
    ///                  E_s[s] ≳ E_t[t] {Φ}
    /// ```
    BindAs(ProtocolId, Box<[Atom]>),
    /// ```text
    /// s → s'    s' ≳ t {Φ}              t → t'    s ≳ t' {Φ}
    /// ──────────────────── RelSrcPure   ──────────────────── RelTgtPure
    ///      s ≳ t {Φ}                         s ≳ t {Φ}
    /// ```
    Pure(Side),
    /// The pure step from a call to its function's body.
    Unfold(Side),
    /// The source chooses the operand that goes next, counted from 0.
    /// ```text
    /// let x = s1 in {T, x, s2} ≳ t {Φ}
    /// ──────────────────────────────── RelSrcBlock1
    ///      {T, s1, s2} ≳ t {Φ}
    /// ```
    SrcBlock(usize),
    /// ```text
    /// s ≳ let x = t1 in {T, x, t2} {Φ}    s ≳ let x = t2 in {T, t1, x} {Φ}
    /// ──────────────────────────────────────────────────────────────────── RelTgtBlock
    ///                         s ≳ {T, t1, t2} {Φ}
    /// ```
    TgtBlock,
    /// ```text
    /// ∀ ℓ. ℓ ↦ {T, v1, v2} -∗ s ≳ ℓ {Φ}
    /// ───────────────────────────────── RelTgtBlockDet, and likewise RelSrcBlockDet
    ///        s ≳ {T, v1, v2} {Φ}
    /// ```
    BlockDet(Side),
    /// ```text
    /// ℓ.(i) ↦ v    ℓ.(i) ↦ v -∗ s ≳ v {Φ}
    /// ─────────────────────────────────── RelTgtLoad, and likewise RelSrcLoad
    ///            s ≳ ℓ.(i) {Φ}
    /// ```
    PrivateLoad(Side),
    /// ```text
    /// ℓ.(i) ↦ v    ℓ.(i) ↦ w -∗ s ≳ () {Φ}
    /// ──────────────────────────────────── RelTgtStore, and likewise RelSrcStore
    ///         s ≳ ℓ.(i) <- w {Φ}
    /// ```
    PrivateStore(Side),
    /// ```text
    /// ℓ_s ↦ b_s    ℓ_t ↦ b_t    b_s ≈ b_t
    /// ─────────────────────────────────── BijInsert
    ///              ℓ_s ≈ ℓ_t
    /// ```
    BijInsert { source: Symbol, target: Symbol },
    /// ```text
    /// ℓ_s ≈ ℓ_t    ∀ v_s ≈ v_t. Φ (v_s, v_t)
    /// ────────────────────────────────────── RelLoad
    ///       ℓ_s.(i) ≳ ℓ_t.(i) {Φ}
    /// ```
    Load,
    /// ```text
    ///  ℓ_s ≈ ℓ_t    v_s ≈ v_t    Φ ((), ())
    /// ─────────────────────────────────────── RelStore
    /// ℓ_s.(i) <- v_s ≳ ℓ_t.(i) <- v_t {Φ}
    /// ```
    Store,
    /// Two calls, by the direct protocol if none is named. That has an empty `K` and no precondition.
    /// ```text
    /// precondition    v_s ≈ v_t    ∀ w_s ≈ w_t. w_s ≳ K[w_t] {Φ}
    /// ────────────────────────────────────────────────────────── RelProtocol
    ///              @f v_s ≳ @variant (…, v_t) {Φ}
    /// ```
    Protocol(Option<ProtocolId>),

    // Those that we add. `docs/logic.md` says why each is sound.
    /// Splits on the question that keeps another rule from applying.
    /// ```text
    /// ¬P -∗ s ≳ t {Φ}    P -∗ s ≳ t {Φ}
    /// ───────────────────────────────── Cases
    ///             s ≳ t {Φ}
    /// ```
    Cases(Box<Rule>),
    /// Of the focus, or of one of its operands in any order.
    /// ```text
    /// t only computes v, and cannot get stuck    s ≳ v {Φ}
    /// ──────────────────────────────────────────────────── RelTgtTotal, and likewise RelSrcTotal
    ///                      s ≳ t {Φ}
    /// ```
    Total(Side, Option<usize>),
    /// ```text
    /// t1 and t2 are quiet    s ≳ let x = t1 in {T, x, t2} {Φ}
    /// ─────────────────────────────────────────────────────── RelTgtQuiet
    ///                  s ≳ {T, t1, t2} {Φ}
    /// ```
    TgtQuiet,
    /// Each operand that the target has left, with the source's operand that is named for it.
    /// ```text
    /// each s_i ≳ t_i {≈}    ∀ v_i ≈ w_i. {S, v_1, …} ≳ {T, w_1, …} {Φ}
    /// ──────────────────────────────────────────────────────────────── RelOperands
    ///                  {S, s_1, …} ≳ {T, t_1, …} {Φ}
    /// ```
    Operands(Box<[(usize, Promise)]>),
    /// A guard is one more premise, as in RelBind.
    /// ```text
    /// v_s ≈ v_t    for each i, ∀ similar values of p_i's variables. s_i ≳ t_i {Φ}
    /// ─────────────────────────────────────────────────────────────────────────── RelMatch
    ///        match v_s with p_i -> s_i … ≳ match v_t with p_i -> t_i … {Φ}
    /// ```
    Match,
    /// The field is known to exist if both sides have loaded it, or a pattern has shown its block's size.
    /// ```text
    /// ℓ is public    ℓ.(i) exists, and holds v    s ≳ v {Φ}
    /// ───────────────────────────────────────────────────── RelTgtPeek, and likewise RelSrcPeek
    ///                     s ≳ ℓ.(i) {Φ}
    /// ```
    PublicLoad(Side),
    /// For any other predefined function. `@raise` and `@exit` do not need the second premise.
    /// ```text
    /// v_s ≈ v_t    ∀ w_s ≈ w_t. Φ (w_s, w_t)
    /// ────────────────────────────────────── RelEffect
    ///      @print v_s ≳ @print v_t {Φ}
    /// ```
    Effect,
}

/// What a bound pair shows when it returns, besides that its results are similar.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Promise {
    pub result: Option<Sort>,
    /// Of the source.
    pub variables: Vec<(Variable, Sort)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Atom {
    Constant(Constant),
    /// The first premise holds for any value, of its sort if that is known.
    Variable(Variable),
}

impl Rule {
    pub fn name(&self) -> String {
        let sided = |side: &Side, name: &str| match side {
            Side::Source => format!("RelSrc{name}"),
            Side::Target => format!("RelTgt{name}"),
        };
        match self {
            Rule::Post => "RelPost".into(),
            Rule::Stuck => "RelStuck".into(),
            Rule::Bind(_) | Rule::BindAs(..) => "RelBind".into(),
            Rule::Pure(side) | Rule::Unfold(side) => sided(side, "Pure"),
            Rule::SrcBlock(index) => format!("RelSrcBlock{}", index + 1),
            Rule::TgtBlock => "RelTgtBlock".into(),
            Rule::BlockDet(side) => sided(side, "BlockDet"),
            Rule::PrivateLoad(side) => sided(side, "Load"),
            Rule::PublicLoad(side) => sided(side, "Peek"),
            Rule::PrivateStore(side) => sided(side, "Store"),
            Rule::BijInsert { .. } => "BijInsert".into(),
            Rule::Load => "RelLoad".into(),
            Rule::Store => "RelStore".into(),
            Rule::Protocol(_) => "RelProtocol".into(),
            Rule::Cases(_) => "Cases".into(),
            Rule::Total(side, _) => sided(side, "Total"),
            Rule::TgtQuiet => "RelTgtQuiet".into(),
            Rule::Operands(_) => "RelOperands".into(),
            Rule::Match => "RelMatch".into(),
            Rule::Effect => "RelEffect".into(),
        }
    }
}
