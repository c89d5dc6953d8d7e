version: 1
name: league-noise
title: The league of density classifiers under noise
seed: 2018
protocol: classify
model: [gkl2, davis, das, abk, coev1, coev2, gkl4, fuks, wolz1, wolz2, wolz3, mitchell-block, mitchell-particle]
params:
  L: [149, 599]
  alpha: [0.0001, 0.0003, 0.001, 0.003, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2]
initial:
  random: {right: 1, left: 1}
max_steps: 4*L
samples: 1000 * max(1, round(3000 / L))
plot:
  x: alpha
  log_x: true
  "y": performance
  y_label: majority kept
  width: 9
  height: 8
  series: model
  panel_by: L
  share: "y"
  y_min: 0.45
  names: {gkl4: gkl4 (falls to 0)}
  styles:
    - {where: {model: [gkl2, davis, das]}, color: blue, marker: circle}
    - {where: {model: abk}, color: red, marker: square, thickness: 1.5}
    - {where: {model: [coev1, coev2]}, color: green, marker: triangle}
    - {where: {model: gkl4}, color: black, marker: circle, thickness: 1.5}
    - {where: {model: fuks}, color: pink, marker: down}
    - {where: {model: [wolz1, wolz2, wolz3]}, color: orange, marker: diamond}
    - {where: {model: [mitchell-block, mitchell-particle]}, color: sky, marker: cross}
    - {where: {model: [davis, coev1, wolz1, mitchell-block]}, line: dashed, marker: none, errors: none}
    - {where: {model: [das, wolz2]}, line: dotted, marker: none, errors: none}
  guides:
    - {"y": "0.5", label: a coin toss}
