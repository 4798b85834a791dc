(import (chezscheme))
(display 0)
