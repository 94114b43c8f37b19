" The definition of an analysis.
if exists('b:current_syntax')
  finish
endif

syntax keyword whileAnalysisKeyword analysis direction facts join boundary value when order kill gen if then else
syntax keyword whileAnalysisKeyword read print test skip true false forward backward variables expressions labels top bottom
syntax keyword whileAnalysisOperator union intersection inter minus times in subset and or not
syntax keyword whileAnalysisSet S L Var AExp Lab Uses Defs Exprs FV
syntax match whileAnalysisOperator /=>\|:=\|[∪∩∖×∈∉⊆≠∅]/
syntax match whileAnalysisNumber /\<\d\+\>/
syntax match whileAnalysisTitle /"[^"]*"\=/
syntax match whileAnalysisComment "//.*"

highlight default link whileAnalysisKeyword Keyword
highlight default link whileAnalysisOperator Operator
highlight default link whileAnalysisSet Type
highlight default link whileAnalysisNumber Number
highlight default link whileAnalysisTitle String
highlight default link whileAnalysisComment Comment

let b:current_syntax = 'while_analysis'
