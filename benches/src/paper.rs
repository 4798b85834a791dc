//! Figures from Allain, Bour, Clément, Pottier and Scherer, "Tail Modulo Cons, OCaml, and Relational
//! Separation Logic", POPL 2025.

pub const COLUMNS: [&str; 6] =
    ["nontail", "base", "containers", "batteries", "tmc", "tmc-unrolled"];

/// The authors' published measurements on OCaml 5.1, rounded.
pub const PERCENT_OF_TAIL: [(u64, [u8; 6]); 8] = [
    (0, [76, 77, 79, 78, 78, 75]),
    (1, [89, 79, 76, 98, 110, 78]),
    (10, [93, 72, 82, 123, 124, 79]),
    (100, [74, 59, 66, 98, 92, 58]),
    (1000, [66, 54, 60, 87, 81, 56]),
    (10_000, [61, 73, 79, 86, 85, 72]),
    (100_000, [85, 71, 70, 59, 58, 55]),
    (1_000_000, [156, 68, 68, 52, 52, 49]),
];

/// In the order of `VARIANTS`. The paper gives none for `cps`.
pub const LINES_OF_CODE: [u8; 7] = [5, 9, 55, 78, 29, 5, 18];

pub const STACK_LIMITS: [(u64, &str); 2] = [(8 << 20, "8M, OCaml 4"), (1 << 30, "1G, OCaml 5")];
