/* Ambiguous, and made deterministic by precedence. A later line binds tighter. */
%left '+'
%left '*'
%right '^'
%%
E : E '+' E | E '*' E | E '^' E | 'n' ;
