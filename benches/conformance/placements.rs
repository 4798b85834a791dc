//! Programs with `[@tail_mod_cons]` and `[@tailcall]` in random places.

use fastrand::Rng;

/// Each defines `f`, which takes a list. A `·` is a likely place for an attribute on a function, and
/// a `¸` one for an attribute on a call. Any other space is an unlikely one.
const DEFINITIONS: [&str; 12] = [
    "let · rec f l = match l with [] -> [] | x :: r -> x + 1 :: ( f ¸ ) r ¸ §",
    "let · rec f = function · [] -> [] | x :: r -> x :: ( f ¸ ) ¸ r · §",
    "let · rec f = ( fun · l -> ( match l with [] -> [] | x :: r -> x :: f r ) · ) · §",
    "let · rec f = begin · fun l -> match l with [] -> [] | x :: r -> x :: begin ¸ f ¸ end r end ·",
    "let rec f · = ( ( function · [] -> [] | x :: r -> x :: ( ( f ¸ ) ¸ ) r ) · : int list -> int list ) ·",
    "let rec g k = function · [] -> [] | x :: r -> k * x :: ( g ¸ ) k r § let f = g 2",
    "let · rec g = fun · k -> fun · l -> match l with [] -> [] | x :: r -> k :: ( g ¸ ) k r let f = g 2",
    "let · rec f l = match l with [] -> [] | x :: r -> x :: ( g ¸ ) r § and · g l = match l with [] -> [] | _ :: r -> ( f ¸ ) r §",
    "let · rec f l = match l with [] -> [] | x :: r -> if x > 2 then x :: ( r |> f ¸ ) else x :: ( f ¸ @@ r )",
    "let f l = let · rec go : type a . a list -> a list = fun · l -> match l with [] -> [] | x :: r -> x :: ( go ¸ ) r § in ( go ¸ ) l",
    "type t = L | N of t * t let · rec g l = match l with [] -> L | _ :: r -> N ( ( g ¸ ) [] , ( g ¸ ) r ) let f l = ignore ( g l ) ; [ 1 + 2 ¸ * 3 - 4 ¸ - 5 ]",
    "let · rec f = fun · ( type a ) -> ( fun · ( l : int list ) -> match l with [] -> ( List.rev ¸ ) [] | x :: r -> x :: x :: ( f ¸ ) r ) ·",
];

const ON_FUNCTIONS: [&str; 6] = [
    "[@tail_mod_cons]",
    "[@ocaml.tail_mod_cons]",
    "[@ tail_mod_cons ]",
    "(* ] *) [@tail_mod_cons]",
    "[@foo] [@tail_mod_cons]",
    "[@other.tail_mod_cons]",
];
const ON_CALLS: [&str; 7] = [
    "[@tailcall]",
    "[@tailcall true]",
    "[@tailcall false]",
    "[@ocaml.tailcall (false)]",
    "[@tailcall (* no *) false]",
    "[@tailcall 0]",
    "[@foo]",
];

/// It shows the result on a short list, and whether a long one overflows a small stack.
const USE: &str = r#"
let () = List.iter (Printf.printf "%d ") (f [1; 2; 3; 4])
let () = print_string (try ignore (f (List.init 100_000 succ)); "fits" with Stack_overflow -> "overflows")
"#;

pub fn program(random: &mut Rng) -> String {
    let mut words = Vec::new();
    for word in DEFINITIONS[random.usize(..DEFINITIONS.len())].split(' ') {
        let (choices, chance): (&[&str], f32) = match word {
            "·" => (&ON_FUNCTIONS, 0.35),
            "¸" => (&ON_CALLS, 0.3),
            "§" => (&["[@@tail_mod_cons]", "[@@ocaml.tail_mod_cons]"], 0.2),
            _ => {
                words.push(word);
                (if random.bool() { &ON_FUNCTIONS } else { &ON_CALLS }, 0.015)
            }
        };
        if random.f32() < chance {
            words.extend(random.choice(choices));
        }
    }
    words.join(" ") + USE
}
