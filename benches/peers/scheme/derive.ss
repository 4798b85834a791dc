(import (chezscheme))
(define (arg i) (string->number (list-ref (command-line) i)))

(define (add a b)
  (cond [(eq? a 0) b] [(eq? b 0) a] [(and (fixnum? a) (fixnum? b)) (fx+ a b)] [else (list '+ a b)]))

(define (mul a b)
  (cond [(or (eq? a 0) (eq? b 0)) 0] [(eq? a 1) b] [(eq? b 1) a]
        [(and (fixnum? a) (fixnum? b)) (fx* a b)] [else (list '* a b)]))

(define (derive e)
  (cond [(eq? e 'x) 1]
        [(fixnum? e) 0]
        [else
         (let ([a (cadr e)])
           (case (car e)
             [(+) (add (derive a) (derive (caddr e)))]
             [(*) (add (mul (derive a) (caddr e)) (mul a (derive (caddr e))))]
             [(sin) (mul (derive a) (list 'cos a))]
             [else (mul (mul -1 (derive a)) (list 'sin a))]))]))

(define (size e)
  (if (pair? e) (fx+ 1 (size (cadr e)) (if (null? (cddr e)) 0 (size (caddr e)))) 1))

(define (nth n e) (if (fx= n 0) e (nth (fx- n 1) (derive e))))

(define (repeat times order e acc)
  (if (fx= times 0) acc (repeat (fx- times 1) order e (fx+ acc (size (nth order e))))))

(display (repeat (arg 2) (arg 1) '(* (sin (* x x)) (cos (+ x 3))) 0))
