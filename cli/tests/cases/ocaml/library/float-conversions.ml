(* run: *)
(* expect: 0.00|+0.0e+00|0|0.|0x0p+0|0X0.0P+0|000000.0|0     | *)
(* expect: -1.00|-1.0e+00|-1|-1.|-0x1p+0|-0X1.0P+0|-00001.0|-1    | *)
(* expect: 2.67|+2.7e+00|2.675|2.675|0x1.5666666666666p+1|0X1.5P+1|000002.7|2.675 | *)
(* expect: 0.00|+1.0e-07|1E-07|1e-07|0x1.ad7f29abcaf48p-24|0X1.BP-24|000000.0|1e-07 | *)
(* expect: 1.97|+2.0e+00|1.96875|1.96875|0x1.f8p+0|0X2.0P+0|000002.0|1.96875| *)
(* expect: 0.00|+4.9e-324|4.94066E-324|4.94065645841e-324|0x0.0000000000001p-1022|0X0.0P-1022|000000.0|4.94066e-324| *)
(* expect: -inf|-inf|-INF|neg_infinity|-infinity|-INFINITY|-0000inf|-inf  | *)
(* expect: nan|+nan|NAN|nan|nan|NAN|00000nan|nan   | *)
(* quiet: *)
let () =
  List.iter
    (fun x -> Printf.printf "%.2f|%+.1e|%G|%F|%h|%.1H|%08.1f|%-6g|\n" x x x x x x x x)
    [ 0.; -1.; 2.675; 1e-7; 0x1.f8p0; 5e-324; neg_infinity; nan ]
