" A first guess at the colours. The server's semantic tokens correct it.
if exists('b:current_syntax')
  finish
endif

syntax case ignore
syntax keyword whileControl if then else fi endif while do od done enddo endwhile begin end
syntax keyword whileStatement skip goto break continue return call read input havoc print write output assert assume
syntax keyword whileDeclaration proc procedure is program var int integer bool boolean
syntax keyword whileOperator not and or div mod
syntax keyword whileBoolean true false

" These words are variables too, so they are coloured only where they are evidently keywords: a variable is never
" followed by an operand, and is never a statement by itself.
let s:before_operand = '\ze\s+%(%(then|else|do|od|done|fi|end|and|or|div|mod|to|upto|downto|by|times|in)>)@!%(\k|["(!~¬?∀∃]|\[%([^\]]*\]\s*%(:=\=|\<-|←))@!)'
let s:starts_statement = '%(%(^|[;:{})]|<%(do|then|else|begin|in|times)>)\s*)@80<=<'
let s:ends_statement = '\ze%(\s*%($|[;})#]|//|/\*|--\s)|\s+%(else|od|done|fi|end)>)'
let s:after_operand = '%(%(\k|[?)\]])\s+)@80<='

" `\%#=1` picks the older engine, which looks behind only where the word itself has matched.
function! s:contextual(group, pattern) abort
  execute 'syntax match' a:group '`\%#=1\v' .. a:pattern .. '`'
endfunction

call s:contextual('whileControl', '<%(for|loop|repeat|until|elif|elsif|elseif|to|upto|downto|by|step)' .. s:before_operand)
call s:contextual('whileControl', '<%(for|until|elif|elsif|elseif)\ze\(')
call s:contextual('whileControl', s:after_operand .. '%(to|upto|downto|by|step)\ze\s+-\k')
call s:contextual('whileControl', '%(<repeat[ \t(][^;]*%(\k|[?)\]])\s+)@200<=times>')
call s:contextual('whileControl', '%(<end\s+)@80<=%(for|loop|repeat)' .. s:ends_statement)
call s:contextual('whileControl', s:starts_statement .. 'repeat\ze\s*\{')
call s:contextual('whileControl', s:starts_statement .. '%(repeat|endwh|endfor|rof|endloop|endrepeat)' .. s:ends_statement)
call s:contextual('whileStatement', '<%(error|export|inv|invariant|requires|ensures|pre|post|precondition|postcondition|decreases|variant)' .. s:before_operand)
call s:contextual('whileStatement', '\@\s*%(inv|invariant|requires|ensures|pre|post|precondition|postcondition|decreases|variant)>')
call s:contextual('whileOperator', '<%(forall|exists)' .. s:before_operand)
call s:contextual('whileStatement', s:starts_statement .. '%(halt|fail|abort|print_state|print_all)' .. s:ends_statement)
call s:contextual('whileDeclaration', '<%(function|func|fun|fn|def|void|nat|let|local|module)' .. s:before_operand)
call s:contextual('whileDeclaration', '%(%(:|-\>)\s*)@80<=%(nat|void)>%(\s*%(:=\=|\<-|←))@!')
call s:contextual('whileDeclaration', '%(\)\s*)@80<=returns\ze\s*\(')
call s:contextual('whileDeclaration', '%(<%(var|let|local)\s[^;]*%(\k|[?)\]])\s+)@200<=in>')
call s:contextual('whileBoolean', '<%(null|random|brandom)>%(\s*%([:[←]|\=\=@!|\<-|[-+*/%]\=|\+\+|--))@!')

syntax match whileNumber '\<\d\+\>'
" After an operand, `^` is a power.
syntax match whileLabel '\%(\%(\%(\k\[[^\[\]]*\)\@80<!\]\|\<is\|\<end\)\s*\)\@80<=\^{\?\w\+}\?\|[⁰¹²³⁴⁵⁶⁷⁸⁹]\+\|^\s*\d\+[.:]'
syntax region whileString start='"' skip='\\.' end='"' oneline
syntax match whileDirective '\<while:' contained
syntax match whileComment '\%(//\|#\|\S\@1<!--\S\@!\|\%(^\|;\)\@1<=\s*%\).*' contains=whileDirective,@Spell
" A comment that starts with a keyword and compares is a specification. Of two matches at one place, the later wins.
call s:contextual('whileStatement', '%(#|//\@)\s*%(loop\s+)?%(inv|invariant|requires|ensures|pre|post|precondition|postcondition|decreases|variant)>\ze.*[<>=≤≥≠]')
syntax region whileComment start='/\*' end='\*/' contains=whileDirective,@Spell
syntax region whileComment start='(\*\_s' end='\*)' contains=whileDirective,@Spell
syntax region whileComment start='{-\%([[:alnum:](][^{}]*[<>=][^{}]*-\@1<!}\)\@!' end='-}' contains=whileDirective,@Spell

highlight default link whileControl Conditional
highlight default link whileStatement Statement
highlight default link whileDeclaration Type
highlight default link whileOperator Operator
highlight default link whileBoolean Boolean
highlight default link whileNumber Number
highlight default link whileLabel Label
highlight default link whileString String
highlight default link whileDirective SpecialComment
highlight default link whileComment Comment

let b:current_syntax = 'while'
