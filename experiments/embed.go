// Package experiments holds the manifests that are built into the program:
// paper/ repeats the figures and statements of the paper on GKL-IV, beyond/ has
// further studies of it, other papers' results and searches for rules, and
// examples/ has small ones to copy.
package experiments

import "embed"

// FS holds the manifests, as FOLDER/NAME.yaml.
//
//go:embed */*.yaml
var FS embed.FS
