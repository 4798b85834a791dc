(import (chezscheme))
(define (arg i) (string->number (list-ref (command-line) i)))

(define (fib n) (if (fx< n 2) n (fx+ (fib (fx- n 1)) (fib (fx- n 2)))))
(display (fib (arg 1)))
