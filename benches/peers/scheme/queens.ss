(import (chezscheme))
(define (arg i) (string->number (list-ref (command-line) i)))

(define (safe? column distance placed)
  (or (null? placed)
      (let ([other (car placed)])
        (and (not (fx= other column))
             (not (fx= other (fx+ column distance)))
             (not (fx= other (fx- column distance)))
             (safe? column (fx+ distance 1) (cdr placed))))))

(define (solve n row placed)
  (if (fx= row n) 1
      (let columns ([column n] [acc 0])
        (cond [(fx= column 0) acc]
              [(safe? column 1 placed)
               (columns (fx- column 1) (fx+ acc (solve n (fx+ row 1) (cons column placed))))]
              [else (columns (fx- column 1) acc)]))))

(display (solve (arg 1) 0 '()))
