(import (chezscheme))
(define (arg i) (string->number (list-ref (command-line) i)))

(define (make depth) (if (fx= depth 0) (cons #f #f) (cons (make (fx- depth 1)) (make (fx- depth 1)))))
(define (size tree) (if tree (fx+ 1 (size (car tree)) (size (cdr tree))) 0))

(define (churn times depth acc)
  (if (fx= times 0) acc (churn (fx- times 1) depth (fx+ acc (size (make depth))))))

(define (rounds depth times acc)
  (if (fx< depth 4) acc (rounds (fx- depth 2) (fx* times 4) (churn times depth acc))))

(let* ([lasting (make (arg 1))] [total (rounds (arg 1) 16 0)])
  (display (fx+ total (size lasting))))
