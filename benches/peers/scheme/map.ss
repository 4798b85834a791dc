(import (chezscheme))
(define (arg i) (string->number (list-ref (command-line) i)))

;; Scheme has no such transformation, so this is the loop that it would give.
(define (map-tmc f xs)
  (if (null? xs) '()
      (let ([first (list (f (car xs)))])
        (let loop ([last first] [xs (cdr xs)])
          (if (null? xs) first
              (let ([cell (list (f (car xs)))])
                (set-cdr! last cell)
                (loop cell (cdr xs))))))))

(define (map-nontail f xs)
  (if (null? xs) '() (let ([y (f (car xs))]) (cons y (map-nontail f (cdr xs))))))

(define (succ n) (fx+ n 1))
(define (upto n acc) (if (fx= n 0) acc (upto (fx- n 1) (cons n acc))))

(define (repeat map times xs last)
  (if (fx= times 0) (fold-left fx+ 0 (unbox last))
      (begin (set-box! last (map succ xs)) (repeat map (fx- times 1) xs last))))

(display (repeat (if (= (arg 1) 1) map-tmc map-nontail) (arg 3) (upto (arg 2) '()) (box '())))
