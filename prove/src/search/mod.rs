//! Looks for a derivation. Nothing here is trusted: a mistake can only lose a proof.

mod follow;
mod hints;
mod lemma;
mod moves;
mod operands;
mod pairing;
mod places;
mod promise;
mod publish;
mod state;
mod trail;

use datalang_compiler::internal::with_stack;
pub use hints::Hints;
use lemma::Chain;
use state::{Move, Next, Search};
use trail::Trail;

use crate::code::{Code, Side};
use crate::kernel::*;

/// Unfoldings on one path that might go on for ever.
const MAX_UNBOUNDED: u32 = 3;
/// Unfoldings of the source while the target waits at one `let`, which looks like an inlined call.
const MAX_EXPANSIONS: u32 = 16;

pub struct Setting<'c> {
    pub code: &'c Code,
    pub hints: &'c Hints,
    /// In the order of their variants.
    pub protocols: &'c [Protocol],
    pub is_right_to_left: bool,
    pub budget: u64,
}

pub struct Attempt {
    pub claim: Claim,
    pub derivation: Derivation,
    /// If this is there, the derivation ends at the goal where the search stopped.
    pub stopped_by: Option<Rejection>,
    pub steps: u64,
}

pub fn search(setting: &Setting, claim: Claim) -> Attempt {
    let Setting { code, hints, protocols, is_right_to_left, budget } = *setting;
    let mut kernel = Kernel::new(code, protocols, Values::default(), budget);
    let goal = kernel.goal(claim);
    let search = Search { kernel, code, hints, is_right_to_left };
    let mut prover = Prover { search, trail: Trail::new() };
    let found = goal.and_then(|goal| prover.prove(goal, Path::default()));
    let (rules, stopped_by) = prover.trail.finish(found.err());
    let Solver { values, steps: left, .. } = prover.search.kernel.solver;
    Attempt {
        claim,
        derivation: Derivation { rules, values },
        stopped_by,
        steps: budget - left.get(),
    }
}

struct Prover<'c> {
    search: Search<'c>,
    trail: Trail,
}

/// What is remembered along one branch.
#[derive(Clone, Copy, Default)]
struct Path {
    unbounded: u32,
    expansions: u32,
    chain: Chain,
}

/// The premise that is left to prove, if any.
type Rest = Option<(Goal, Path)>;

impl Prover<'_> {
    fn prove(&mut self, goal: Goal, path: Path) -> Checked<()> {
        let mut rest = Some((goal, path));
        while let Some((goal, path)) = rest {
            rest = with_stack(|| self.advance(goal, path))?;
        }
        Ok(())
    }

    fn advance(&mut self, goal: Goal, mut path: Path) -> Checked<Rest> {
        let goal = self.catch_up(goal)?;
        for lemma in self.search.lemmas(&goal, path.chain)? {
            if self.by_lemma(&goal, path, lemma)? {
                return Ok(None);
            }
        }
        let target = self.search.next(&goal.target)?;
        let mut moves = self.search.moves(&goal)?;
        if let Next::Select(cases, _) = target {
            path.chain.note(self.search.code, cases);
            let is_expansion = |own: &Move| matches!(own.rules[..], [Rule::Unfold(Side::Source)]);
            path.expansions += u32::from(moves.iter().any(is_expansion));
            moves.retain(|own| !is_expansion(own) || path.expansions <= MAX_EXPANSIONS);
        }
        moves.retain(|own| !own.is_unbounded || path.unbounded < MAX_UNBOUNDED);
        if moves.len() == 1 {
            return self.make(goal, path, moves.remove(0));
        }
        self.try_in_turn(&goal, path, moves)
    }

    /// Takes the source's steps that there is no reason to wait with.
    fn catch_up(&mut self, mut goal: Goal) -> Checked<Goal> {
        'steps: loop {
            for rule in self.search.free_steps(&goal)? {
                if let Ok(mut premises) = self.search.kernel.apply(goal.clone(), &rule) {
                    goal = premises.remove(0);
                    self.trail.push(rule);
                    continue 'steps;
                }
            }
            return Ok(goal);
        }
    }

    fn try_in_turn(&mut self, goal: &Goal, path: Path, moves: Vec<Move>) -> Checked<Rest> {
        let (start, mut why) = (self.trail.mark(), Rejection::OtherTerms);
        for next in moves {
            let is_doubtful = next.is_doubtful;
            let made = match self.make(goal.clone(), path, next) {
                Ok(Some((rest, path))) if is_doubtful => self.prove(rest, path).map(|()| None),
                made => made,
            };
            why = match made {
                Err(Rejection::OutOfSteps) => return made,
                Err(why) => why,
                Ok(rest) => {
                    self.trail.forget_failures(start);
                    return Ok(rest);
                }
            };
            if !self.trail.take_back(start, why) {
                break;
            }
        }
        Err(why)
    }

    /// Applies the rules of a move, and proves all premises but the last.
    fn make(&mut self, mut goal: Goal, mut path: Path, next: Move) -> Checked<Rest> {
        path.unbounded += u32::from(next.is_unbounded);
        for mut rule in next.rules {
            let mut applied = self.search.kernel.apply(goal.clone(), &rule);
            if let Err(Rejection::Undecided(..)) = applied {
                rule = Rule::Cases(rule.into());
                applied = self.search.kernel.apply(goal, &rule);
            }
            let (mut premises, is_split) = (applied?, matches!(rule, Rule::Cases(_)));
            if matches!(rule, Rule::Pure(Side::Target) | Rule::Match) {
                path.expansions = 0;
            }
            let inside = match rule {
                Rule::Bind(_) | Rule::Operands(_) => Path { chain: Chain::default(), ..path },
                _ => path,
            };
            self.trail.push(rule);
            let Some(last) = premises.pop() else { return Ok(None) };
            for premise in premises {
                self.prove(premise, inside)?;
            }
            goal = last;
            if is_split {
                break;
            }
        }
        Ok(Some((goal, path)))
    }

    /// Proves the short second premise first, and the long first one only if that holds.
    fn by_lemma(&mut self, goal: &Goal, path: Path, lemma: Move) -> Checked<bool> {
        let mut premises = vec![goal.clone()];
        for rule in &lemma.rules {
            match self.search.kernel.apply(premises.remove(0), rule) {
                Ok(next) => premises = next,
                Err(_) => return Ok(false),
            }
        }
        let (after, premise) = (premises.remove(1), premises.remove(0));
        let path = Path { chain: path.chain.restarted(), ..path };
        let start = self.trail.begin_test();
        let fits = self.prove(after, Path { unbounded: MAX_UNBOUNDED, ..path });
        let of_after = self.trail.end_test(start);
        if fits.is_err() {
            return Ok(false);
        }

        lemma.rules.into_iter().for_each(|rule| self.trail.push(rule));
        let Err(why) = self.prove(premise, path) else {
            of_after.into_iter().for_each(|rule| self.trail.push(rule));
            return Ok(true);
        };
        if why == Rejection::OutOfSteps || !self.trail.take_back(start, why) {
            return Err(why);
        }
        // Without the lemma, the search may get through, or stop at a goal that is easier to read.
        self.trail.forget_failures(start);
        Ok(false)
    }
}
