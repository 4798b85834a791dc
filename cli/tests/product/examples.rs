//! `examples/`, and the list library.

use crate::{Folder, files_in, repository};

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
    cons |-> fun (x, xs) -> x :: xs
    by_parity |-> fun (a, b) -> a mod 2 - b mod 2
    falling |-> fun (a, b) -> b - a
    nest |-> fun (tree, x) -> {Node, tree, x}
    main |-> fun (n, f) -> let xs = @init (n, @succ) in ";

/// A call, what it gives when `n` is 4, and its length when `n` is a million.
const CALLS: [(&str, &str, u32); 28] = [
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
    ("@fold_right (@cons, xs, [0])", "[1; 2; 3; 4; 0]", 1_000_001),
    ("[@iter (@succ, xs)]", "[[]]", 1),
    ("@concat_map (@twice, xs)", "[1; 1; 2; 2; 3; 3; 4; 4]", 2_000_000),
    ("@combine (xs, @rev xs)", "[(1, 4); (2, 3); (3, 2); (4, 1)]", 1_000_000),
    ("@append (@split (@combine (xs, @rev xs)))", "[1; 2; 3; 4; 4; 3; 2; 1]", 2_000_000),
    ("@append (@partition (@even, xs))", "[2; 4; 1; 3]", 1_000_000),
    ("@sort (@by_parity, @rev xs)", "[4; 2; 3; 1]", 1_000_000),
    ("@sort (@falling, 0 :: xs)", "[4; 3; 2; 1; 0]", 1_000_001),
    ("if @equal (xs, @rev (@rev xs)) then xs else []", "[1; 2; 3; 4]", 1_000_000),
    ("if @equal (xs, @append (xs, [0])) then [] else xs", "[1; 2; 3; 4]", 1_000_000),
    (
        "if @equal (@fold_left (@nest, Leaf, xs), @fold_left (@nest, Leaf, xs)) then xs else []",
        "[1; 2; 3; 4]",
        1_000_000,
    ),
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

#[test]
fn sort_agrees_with_rust_s_stable_sort() {
    let folder = Folder::with(
        "use.dl",
        "include \"list\" by_key |-> fun ((a, _), (b, _)) -> a - b
         one |-> fun xs -> @print (@sort (@by_key, xs)) main |-> fun xss -> @iter (@one, xss)",
    );
    let mut random = fastrand::Rng::with_seed(1);
    let mut lists: Vec<Vec<_>> =
        (0..40).map(|length| (0..length).map(|index| (random.u8(..6), index)).collect()).collect();
    let written = |list: &Vec<(u8, u8)>| format!("{list:?}").replace("), ", "); ");
    let argument = format!("[{}]", Vec::from_iter(lists.iter().map(written)).join("; "));
    lists.iter_mut().for_each(|list| list.sort_by_key(|pair| pair.0));
    let expected = String::from_iter(lists.iter().map(|list| written(list) + "\n")) + "[]\n";
    assert_eq!(folder.run(["run", "use.dl", &argument]).success(), expected);
}

#[test]
fn the_manual_names_every_function_of_the_library() {
    let read = |path| std::fs::read_to_string(repository().join(path)).unwrap();
    let (library, manual) = (read("compiler/library/list.dl"), read("docs/language.md"));
    let names: Vec<_> =
        library.lines().filter_map(|line| Some(line.split_once(" |-> ")?.0)).collect();
    assert!(names.contains(&"sort"));
    for name in names.into_iter().filter(|name| !name.starts_with('_')) {
        assert!(
            manual.contains(&format!("`@{name} ")) || manual.contains(&format!("`{name}`")),
            "{name}"
        );
    }
}

#[test]
fn the_library_by_its_path_can_be_shadowed_too() {
    let folder = Folder::with_examples();
    folder.write("use.dl", "include \"examples/list.dl\" iter |-> fun n -> @rev [n; 2]");
    assert_eq!(folder.vm("run use.dl --entry iter 1").success(), "[2; 1]\n");
}
