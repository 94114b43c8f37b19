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
syntax match whileNumber '\<\d\+\>'
syntax match whileLabel '\^{\?\w\+}\?\|[⁰¹²³⁴⁵⁶⁷⁸⁹]\+\|^\s*\d\+[.:]'
syntax region whileString start='"' skip='\\.' end='"' oneline
syntax match whileDirective '\<while:' contained
syntax match whileComment '\%(//\|#\|\S\@1<!--\S\@!\|\%(^\|;\)\@1<=\s*%\).*' contains=whileDirective,@Spell
syntax region whileComment start='/\*' end='\*/' contains=whileDirective,@Spell
syntax region whileComment start='(\*\_s' end='\*)' contains=whileDirective,@Spell
syntax region whileComment start='{-' end='-}' contains=whileDirective,@Spell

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
