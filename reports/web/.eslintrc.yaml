root: true
extends: eslint:recommended
env: {browser: true, es6: true}
parserOptions: {ecmaVersion: 2019}
rules:
  # The scripts of a page share one scope; tsc finds the names that none of them defines.
  no-undef: off
  no-unused-vars: [error, {vars: local}]
  eqeqeq: error
  no-eval: error
  no-var: error
  prefer-const: error
  semi: error
  strict: [error, global]
  max-len: [error, 120]
  # Names from the data must stay text.
  no-restricted-properties:
    [error, {property: innerHTML}, {property: outerHTML}, {property: insertAdjacentHTML},
     {property: bindPopup}, {property: bindTooltip}]
