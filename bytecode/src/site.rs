//! Where an instruction came from. A module carries enough to explain a failure by itself.

/// An index into the module's lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LineId(pub u32);

/// A source line that some instruction came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// An index into the module's files.
    pub file: u32,
    pub number: u32,
    /// Empty where the line was too long to keep.
    pub text: String,
}

/// The source of one instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub line: LineId,
    /// Counted in characters, from 1.
    pub column: u32,
    /// The characters of this line that the expression covers.
    pub width: u32,
    /// For a call that keeps a frame: why.
    pub obstacle: Option<Obstacle>,
}

macro_rules! obstacles {
    ($($code:literal $name:ident $reason:literal,)*) => {
        /// Why a call is not a tail call.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Obstacle {
            $(#[doc = $reason] $name = $code,)*
        }

        impl Obstacle {
            pub(crate) fn from_code(code: u8) -> Option<Self> {
                match code {
                    $($code => Some(Self::$name),)*
                    _ => None,
                }
            }

            /// A clause that can follow "because".
            pub fn reason(self) -> &'static str {
                match self {
                    $(Self::$name => $reason,)*
                }
            }
        }
    };
}

obstacles! {
    1 Constructor "it is under a constructor",
    2 Arithmetic "it is under arithmetic",
    3 Mixed "it is under both a constructor and arithmetic",
    4 Bound "its result is bound by `let` and more code follows",
    5 Sequenced "more code follows it",
    6 Inspected "its result is tested or taken apart",
    7 Argument "its result goes into another call",
    8 Operand "its result is an operand of an operation that has to wait for it",
    9 Indirect "it goes through a function pointer",
    10 Sibling "only one operand can go last, and another was chosen",
    11 OptedOut "it is marked `[@tailcall false]`",
    12 Unmarked "it leaves a transformed function for one without the same attribute",
    13 Disabled "`--no-tmc` turned its transformation off",
    14 EntersVariant "it starts the loop of a transformed function",
    15 Inlined "it was inlined where more code follows",
    16 Handler "an exception handler waits for it",
    17 OtherModule "OCaml transforms no call into another module, or through a second name",
    18 Order "to transform it would change the order of effects",
    19 NoVariant "the function that its pointer holds has no variant",
    20 Float "it is under arithmetic on floats, which another order would round differently",
}
