name: p
_s: &s
  default-extensions: [GADTs]
flags: {f: {default: false}}
dependencies: [base >= 4, {name: text, version: 2.0, mixin: (A as B)}]
library:
  <<: *s
  source-dirs: src
  when:
    condition: flag(f)
    then: {dependencies: {lens: ">= 5"}}
    else: {main: A.hs}
