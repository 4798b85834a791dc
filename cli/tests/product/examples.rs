//! `examples/`, and the list library.

use crate::{Folder, files_in};

#[test]
fn each_example_is_transformed_as_before_and_passes_the_checker() {
    let folder = Folder::new();
    for path in files_in("examples", "dl") {
        let (file, name) = (path.to_str().unwrap(), path.file_stem().unwrap().to_str().unwrap());
        let mut snapshot =
            folder.run(["compile", file, "--emit", "tmc", "--deny-warnings"]).success();
        if name != "list" {
            let size = ["map_tmc", "map_nontail"].contains(&name).then_some("100");
            assert!(
                folder.run(["check", file].into_iter().chain(size)).success().starts_with("ok")
            );
            snapshot += &format!(
                "\n(* gives {} *)",
                folder.run(["run", file].into_iter().chain(size)).success().trim_end()
            );
        }
        insta::assert_snapshot!(name, snapshot);
    }
}

const HELPERS: &str = "
    include \"list\"
    succ |-> fun n -> n + 1
    add |-> fun (a, b) -> a + b
    even |-> fun n -> n mod 2 = 0
    positive |-> fun n -> n > 0
    early |-> fun (i, _) -> i < 2 || i > 9
    half |-> fun n -> if n mod 2 = 0 then {Some, n / 2} else None
    next |-> fun n -> if n = 0 then None else {Some, n, n - 1}
    twice |-> fun n -> [n; n]
    main |-> fun (n, f) -> let xs = @init (n, @succ) in ";

/// A call, what it gives when `n` is 4, and its length when `n` is a million.
const CALLS: [(&str, &str, u32); 17] = [
    ("xs", "[1; 2; 3; 4]", 1_000_000),
    ("@map (@succ, xs)", "[2; 3; 4; 5]", 1_000_000),
    ("@mapi (@add, xs)", "[1; 3; 5; 7]", 1_000_000),
    ("@map2 (@add, xs, xs)", "[2; 4; 6; 8]", 1_000_000),
    ("@filter (@even, xs)", "[2; 4]", 500_000),
    ("@find_all (@even, xs)", "[2; 4]", 500_000),
    ("@filteri (@early, xs)", "[1; 2]", 999_992),
    ("@filter_map (@half, xs)", "[1; 2]", 500_000),
    ("@take (n - 1, xs)", "[1; 2; 3]", 999_999),
    ("@take (n + 1, xs)", "[1; 2; 3; 4]", 1_000_000),
    ("@take_while (@positive, @append (xs, [0; 1]))", "[1; 2; 3; 4]", 1_000_000),
    ("@of_seq (@next, n)", "[4; 3; 2; 1]", 1_000_000),
    ("@append (xs, [9])", "[1; 2; 3; 4; 9]", 1_000_001),
    ("@flatten (@map (@twice, xs))", "[1; 1; 2; 2; 3; 3; 4; 4]", 2_000_000),
    ("@flatten [xs; []; [0]]", "[1; 2; 3; 4; 0]", 1_000_001),
    ("@rev xs", "[4; 3; 2; 1]", 1_000_000),
    ("[@fold_left (@add, 0, xs)]", "[10]", 1),
];

#[test]
fn the_list_functions_are_right_and_take_a_million_elements_in_4k_of_stack() {
    for (call, small, length) in CALLS {
        let folder = Folder::with("use.dl", format!("{HELPERS} f ({call}) same |-> fun v -> v"));
        assert_eq!(folder.vm("run use.dl 4 @same").success().trim_end(), small, "{call}");
        let large =
            folder.vm("run --deny-warnings --stack-limit 4K use.dl 1000000 @length").success();
        assert_eq!(large.trim_end(), length.to_string(), "{call}");
    }
}
