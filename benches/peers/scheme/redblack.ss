(import (chezscheme))
(define (arg i) (string->number (list-ref (command-line) i)))

;; Okasaki's insertion. A leaf is #f.
(define-record-type (tree node node?) (sealed #t)
  (fields (immutable red is-red) (immutable left left) (immutable key key) (immutable right right)))

(define (red? t) (and t (is-red t)))
(define (rotated a x b y c z d) (node #t (node #f a x b) y (node #f c z d)))

(define (balance red l k r)
  (cond [red (node red l k r)]
        [(and (red? l) (red? (left l)))
         (let ([t (left l)]) (rotated (left t) (key t) (right t) (key l) (right l) k r))]
        [(and (red? l) (red? (right l)))
         (let ([t (right l)]) (rotated (left l) (key l) (left t) (key t) (right t) k r))]
        [(and (red? r) (red? (left r)))
         (let ([t (left r)]) (rotated l k (left t) (key t) (right t) (key r) (right r)))]
        [(and (red? r) (red? (right r)))
         (let ([t (right r)]) (rotated l k (left r) (key r) (left t) (key t) (right t)))]
        [else (node red l k r)]))

(define (add x t)
  (cond [(not t) (node #t #f x #f)]
        [(fx< x (key t)) (balance (is-red t) (add x (left t)) (key t) (right t))]
        [(fx> x (key t)) (balance (is-red t) (left t) (key t) (add x (right t)))]
        [else t]))

(define (insert x t) (let ([root (add x t)]) (node #f (left root) (key root) (right root))))

(define (fill n seed t)
  (if (fx= n 0) t (fill (fx- n 1) (fxremainder (fx* seed 48271) 2147483647) (insert seed t))))

(define (depths t depth)
  (if t (fx+ depth (depths (left t) (fx+ depth 1)) (depths (right t) (fx+ depth 1))) 0))

(define (repeat times size acc)
  (if (fx= times 0) acc (repeat (fx- times 1) size (fx+ acc (depths (fill size times #f) 1)))))

(display (repeat (arg 2) (arg 1) 0))
