(import (chezscheme))
(define (arg i) (string->number (list-ref (command-line) i)))

(define (fold f acc xs) (if (null? xs) acc (fold f (f acc (car xs)) (cdr xs))))
(define (add a b) (fx+ a b))
(define (upto n acc) (if (fx= n 0) acc (upto (fx- n 1) (cons n acc))))
(define (repeat times xs acc) (if (fx= times 0) acc (repeat (fx- times 1) xs (fold add acc xs))))

(display (repeat (arg 2) (upto (arg 1) '()) 0))
