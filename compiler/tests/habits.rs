//! What people who know OCaml type, and the DataLang that they are told.

use datalang_compiler::{Options, Source, compile, parse_literal};

/// A program, and a part of its one error.
const REFUSED: &[(&str, &str)] = &[
    ("f |-> function [] -> 0 | _ -> 1", "`fun x -> match x with …`"),
    ("f |-> fun g -> function | [] -> 0 | _ -> 1", "`fun (f, x) -> match x with …`"),
    ("f |-> fun g -> function [] -> 0", "no `function`"),
    ("f |-> fun g -> match g with _ -> function | [] -> 0", "`fun x -> match x with …`"),
    ("f |-> fun n -> let rec go acc (x : int) = go acc in go 1", "`go |-> fun (acc, x) -> …`"),
    ("f |-> fun n -> let sq x = x * x in sq 2", "`sq |-> fun x -> …`"),
    ("f |-> fun n -> let a = 1 and b = 2 in a", "one `let … in` after the other"),
    (
        "let rec map f = function\n| [] -> []\nlet () = 1",
        "`map |-> fun (f, arg) -> match arg with …`",
    ),
    ("let[@inline] f x = 1\nlet[@tail_mod_cons] rec g x = 1", "`[@inline] f |-> fun x -> …`"),
    ("include \"list\"\nlet add = fun a b -> 1", "`add |-> fun (a, b) -> …`"),
    ("f |-> fun () -> 1\nlet[@tail_mod_cons] rec g x = 1", "`[@tail_mod_cons] g |-> fun x -> …`"),
    ("f |-> fun () -> 1\nlet () = print_int 1", "`main |-> fun () -> …`"),
    ("sum |-> fun l acc -> acc", "`fun (l, acc) -> …`"),
    ("let rec f |-> fun x -> x", "leave out `let` and `rec`"),
    ("include List", "`include \"list\"`"),
    ("f |-> fun x -> @print 1; @print 2;", "remove it"),
    ("f |-> fun x -> max_int", "`4611686018427387903`"),
    ("f x y = x + y", "`f |-> fun (x, y) -> …`"),
    ("size |-> 3", "`size |-> fun () -> …`"),
    ("f |-> fun x -> match x with Some y -> y | None -> 0", "`{Some, y}`"),
    ("f |-> fun x -> match x with Node (l, Some v, r) -> v", "`{Node, l, {Some, v}, r}`"),
    ("f |-> fun x -> let Node _ = x in 1", "`{Node, _}`, with one `_` for each field"),
    ("f |-> fun (Ok (), n) -> 1", "`{Ok, ()}`"),
    ("f |-> fun x -> {Leaf}", "the tag alone: `Leaf`"),
    (
        "f |-> fun (xs, ys) -> let zs = xs @ ys in zs",
        "`@append (xs, ys)`, after `include \"list\"`",
    ),
    ("f |-> fun (xs, ys) -> xs@ys", "`@append (xs, ys)`"),
    ("f |-> fun (xs, ys) -> @f xs @ 1 :: ys", "`@append (…, …)`"),
    ("f |-> fun xs -> List.map g xs", "`@map (f, xs)`, after `include \"list\"`"),
    ("f |-> fun xs -> List.hd xs", "`hd |-> fun (x :: _) -> x`"),
    ("f |-> fun xs -> String.length xs", "define `length |-> fun …` yourself"),
    ("f |-> fun xs -> @map (@f, xs)", "`@map (f, xs)`, after `include \"list\"`"),
    ("f |-> fun xs -> @fold_right (@f, xs, 0)", "`@fold_right (f, xs, acc)`"),
    ("filter |-> fun xs -> iter xs", "`@iter (f, xs)`"),
    ("f |-> fun xs -> failwith \"empty list\"", "`@fail Empty_list`"),
    ("f |-> fun xs -> raise Not_found", "`@raise`"),
    ("f |-> fun xs -> print_int 1", "`@print v`"),
    ("f |-> fun xs -> print_endline \"hello\"", "`@print Hello`"),
    ("f |-> fun xs -> Printf.printf \"%d\" 1", "`@print v`"),
    ("f |-> fun p -> fst p", "`pair.(1)`"),
    ("f |-> fun x -> begin @print 1; 2 end", "as `( … )`"),
    ("f |-> fun x -> if x then begin @print 1; 2 end else 3", "as `( … )`"),
    ("f |-> fun x -> for i = 1 to 3 do @print i done", "a loop is a tail call"),
    ("f |-> fun x -> if x then @print 1", "`else ()`"),
    ("type t = A | B of int\nf |-> fun () -> 1", "tags need no declaration"),
    ("f |-> fun () -> 1\ntype 'a t = A | B of 'a", "tags need no declaration"),
    ("f |-> fun () -> 1\ntype t = A", "tags need no declaration"),
    ("open List\nf |-> fun () -> 1", "`include \"list\"`"),
    ("f |-> fun () -> try 1 with Not_found -> 2", "`match @catch (@f, x) with"),
    ("f |-> fun () -> 1;;", "no `;;`"),
    ("f |-> fun xs -> xs |> @rev", "`@rev xs`"),
    ("f |-> fun xs -> match xs with _ -> xs |> rev", "`@rev xs`"),
    ("f |-> fun x -> if x == 1 then 1 else 2", "`x = 1`"),
    ("f |-> fun x -> x != 1", "`x <> 1`"),
    ("f |-> fun r -> r := 1", "`r.(1) <- 1`"),
    ("f |-> fun r -> !r", "read it with `r.(1)`"),
    ("f |-> fun (x : int) -> x", "leave the type out"),
    ("f |-> fun x -> (x : int)", "leave the type out"),
    ("f |-> fun x -> @f ((+), 0)", "`op |-> fun (a, b) -> a + b`"),
    ("f |-> fun x -> x, 2", "`(a, b)`"),
    ("f |-> fun x -> [1, 2]", "`[a; b]`"),
    ("f |-> fun x -> [1; 2;]", "remove it"),
    ("f |-> fun x -> [|1; 2|]", "no arrays"),
    ("f |-> fun p -> p.x", "no records"),
    ("f |-> fun p -> 1.5", "no floats"),
    // Variables may have the names of OCaml's keywords, and get no such help.
    ("f |-> fun (begin, end, try) -> (begin + end + try with", "expected `)`, found `with`"),
    ("include \"list\" f |-> fun xs -> @_merge xs", "unknown function"),
];

#[test]
fn each_habit_gets_one_error_with_the_datalang_spelling() {
    for (text, told) in REFUSED {
        let errors =
            compile(&Source::from_bytes("test.dl", *text), &Options::default()).unwrap_err();
        assert!(
            errors.names().count() == 1 && errors.to_string().contains(told),
            "{text}\n{errors}"
        );
    }
}

#[test]
fn ocaml_s_words_are_still_names() {
    let text = "type |-> fun (begin, end, function, try, for) -> begin + end + function + try + for
        print_int |-> fun and -> @type and";
    let compiled = compile(&Source::from_bytes("test.dl", text), &Options::default()).unwrap();
    assert!(compiled.warnings.is_empty() && compiled.advice.is_empty());
}

#[test]
fn an_argument_is_told_too() {
    for (text, told) in [("Some 1", "`{Some, …}`"), ("[1, 2]", "`[a; b]`"), ("\"a\"", "no strings")]
    {
        assert!(parse_literal(text).unwrap_err().to_string().contains(told), "{text}");
    }
}

#[test]
fn any_mutilation_of_these_programs_gets_a_message() {
    let mut random = fastrand::Rng::with_seed(1);
    let words: Vec<_> =
        REFUSED.iter().flat_map(|case| case.0.split_inclusive([' ', '(', ')'])).collect();
    for _ in 0..20_000 {
        let start = random.usize(..words.len());
        let mut text: Vec<_> = words[start..].iter().copied().take(random.usize(1..14)).collect();
        let place = random.usize(..text.len());
        text[place] = words[random.usize(..words.len())];
        let text = ["", "f |-> fun x -> "][random.usize(..2)].to_owned() + &text.concat();
        if let Err(errors) = compile(&Source::from_bytes("test.dl", text), &Options::default()) {
            assert!(errors.to_string().starts_with("error"), "{errors}");
        }
    }
}
