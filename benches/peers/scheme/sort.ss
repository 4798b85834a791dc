(import (chezscheme))
(define (arg i) (string->number (list-ref (command-line) i)))

(define (join xs ys)
  (cond [(null? xs) ys]
        [(null? ys) xs]
        [(fx<= (car xs) (car ys)) (cons (car xs) (join (cdr xs) ys))]
        [else (cons (car ys) (join xs (cdr ys)))]))

(define (merge-sort xs)
  (if (or (null? xs) (null? (cdr xs))) xs
      (let split ([xs xs] [left '()] [right '()])
        (if (null? xs) (join (merge-sort left) (merge-sort right))
            (split (cdr xs) (cons (car xs) right) left)))))

(define (random-list n seed acc)
  (if (fx= n 0) acc (random-list (fx- n 1) (fxremainder (fx* seed 48271) 2147483647) (cons seed acc))))

(define (digest xs acc)
  (if (null? xs) acc (digest (cdr xs) (fxremainder (fx+ (fx* acc 31) (car xs)) 1000003))))

(define (repeat times xs acc)
  (if (fx= times 0) acc (repeat (fx- times 1) xs (digest (merge-sort xs) acc))))

(display (repeat (arg 2) (random-list (arg 1) 1 '()) 0))
