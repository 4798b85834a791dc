type t = { re : float; im : float }

let zero = { re = 0.; im = 0. }
let one = { re = 1.; im = 0. }
let i = { re = 0.; im = 1. }

let neg z = { re = -.z.re; im = -.z.im }
let conj z = { re = z.re; im = -.z.im }
let add a b = { re = a.re +. b.re; im = a.im +. b.im }
let sub a b = { re = a.re -. b.re; im = a.im -. b.im }
let mul a b = { re = (a.re *. b.re) -. (a.im *. b.im); im = (a.re *. b.im) +. (a.im *. b.re) }

(* Smith's method: scaling by the divisor's larger part keeps its square from overflowing. *)
let div a { re; im } =
  if abs_float re >= abs_float im then
    let slope = im /. re in
    let scale = re +. (slope *. im) in
    { re = (a.re +. (slope *. a.im)) /. scale; im = (a.im -. (slope *. a.re)) /. scale }
  else
    let slope = re /. im in
    let scale = im +. (slope *. re) in
    { re = ((slope *. a.re) +. a.im) /. scale; im = ((slope *. a.im) -. a.re) /. scale }

let inv z = div one z
let norm2 z = (z.re *. z.re) +. (z.im *. z.im)
let norm z = hypot z.re z.im
let arg z = atan2 z.im z.re
let polar length angle = { re = cos angle *. length; im = sin angle *. length }

open struct
  (* The root of `(x + hypot x y) / 2`, for `x` and `y` without a sign. It squares neither. *)
  let larger_part_of_root x y =
    let longer, ratio, share = if x >= y then (x, y /. x, 1.) else (y, x /. y, x /. y) in
    sqrt longer *. sqrt (0.5 *. (share +. sqrt (1. +. (ratio *. ratio))))
end

let sqrt { re; im } =
  if re = 0. && im = 0. then zero
  else
    let larger = larger_part_of_root (abs_float re) (abs_float im) in
    if re >= 0. then { re = larger; im = 0.5 *. im /. larger }
    else { re = 0.5 *. abs_float im /. larger; im = (if im >= 0. then larger else -.larger) }

let exp z = let length = exp z.re in { re = length *. cos z.im; im = length *. sin z.im }
let log z = { re = log (norm z); im = arg z }
let pow base power = exp (mul power (log base))
