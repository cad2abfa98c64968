# Published errors, digit for digit as printed. published.py and the tests read this file.
#
# A table has:
#   case     a file in jobs/published, and `set`, the keys to change in it
#   vary     the key that labels the rows (default: mesh.cells); {n} in a setting is that label
#   norms    its columns (default: l1, l2, linf)
#   measure  of the domain, if the source does not divide its integrals by it
#   within   the factor by which ours may differ either way: one, or one for each column.
#            Without it, nothing is compared
#   coarse   how many rows of each series the tests run (default: 2)
#   series   each with its `rows`, and any of the keys above for itself
# A ! marks an entry that is misprinted or does not reproduce; docs/validation.md says which.

sources:
  cheng-wang: >-
    Y. Cheng and Z. Wang, A new discontinuous Galerkin finite element method for directly solving
    the Hamilton-Jacobi equations, arXiv:1311.1867
  feng-lewis: >-
    X. Feng and T. Lewis, J. Sci. Comput. 59 (2014) 129-157, arXiv:1212.0537
  yan-osher: >-
    J. Yan and S. Osher, A new discontinuous Galerkin method for Hamilton-Jacobi equations,
    preprint of 23 February 2010
  li-chen-yu: X. Li, G. Chen and X. Yu, Finite element methods for Hamilton-Jacobi equations
  shu: C.-W. Shu, slides on discontinuous Galerkin methods for Hamilton-Jacobi equations

tables:
  cheng-wang-3.1:
    source: cheng-wang
    case: cheng-wang-3.1
    within: 1.01
    set: {error_points: 6, time_method: ssp33}
    series:
      - set: {degree: 1, time_step: "0.3*2*pi/{n}"}
        rows:
          40: 1.20e-03 2.55e-03 1.52e-02
          80: 3.07e-04 6.83e-04 4.32e-03
          160: 7.84e-05 1.78e-04 1.14e-03
          320: 1.99e-05 4.56e-05 2.94e-04
          640: 5.03e-06 1.15e-05 7.43e-05
      - set: {degree: 2, time_step: "0.1*2*pi/{n}"}
        rows:
          40: 4.76e-05 9.97e-05 5.23e-04
          80: 5.97e-06 1.36e-05 8.77e-05
          160: 7.48e-07 1.82e-06 1.35e-05
          320: 9.38e-08 2.38e-07 1.96e-06
          640: 1.18e-08 3.08e-08 2.72e-07
      - set: {degree: 3, time_step: "0.05*(2*pi/{n})^(4/3)"}
        rows:
          40: 2.12e-06 5.13e-06 2.89e-05
          80: 1.36e-07 3.49e-07 2.16e-06
          160: 8.71e-09 2.30e-08 1.57e-07
          320: 5.14e-10! 1.35e-09! 9.47e-09!
          640: 4.83e-12! 9.06e-12! 4.52e-11!
          1280: 2.03e-13! 2.96e-13! 1.42e-12!

  cheng-wang-3.2:
    source: cheng-wang
    case: cheng-wang-3.2
    within: 1.01
    set: {error_points: 6, time_method: ssp33, time_step: "0.1*2*pi/{n}"}
    series:
      - set: {penalty: 1, time_step: "0.02*2*pi/{n}"}
        rows:
          40: 1.05e-03 1.85e-03 3.49e-03
          80: 2.71e-04 4.78e-04 8.73e-04
          160: 6.89e-05 1.21e-04 2.18e-04
          320: 1.73e-05 3.06e-05 5.46e-05
          640: 4.34e-06 7.67e-06 1.37e-05
      - set: {penalty: 0.5, time_step: "0.05*2*pi/{n}"}
        rows:
          40: 9.92e-04 1.74e-03 3.28e-03
          80: 2.56e-04 4.50e-04 8.22e-04
          160: 6.49e-05 1.14e-04 2.06e-04
          320: 1.63e-05 2.88e-05 5.14e-05
          640: 4.09e-06 7.22e-06 1.29e-05
      - set: {penalty: 0.25}
        rows:
          40: 8.74e-04 1.53e-03 2.87e-03
          80: 2.25e-04 3.95e-04 7.19e-04
          160: 5.69e-05 1.00e-04 1.80e-04
          320: 1.43e-05 2.52e-05 4.50e-05
          640: 3.58e-06 6.32e-06 1.13e-05
      - set: {penalty: 0.125}
        rows:
          40: 6.38e-04 1.10e-03 2.05e-03
          80: 1.62e-04 2.84e-04 5.14e-04
          160: 4.09e-05 7.18e-05 1.29e-04
          320: 1.03e-05 1.81e-05 3.23e-05
          640: 2.57e-06 4.53e-06 8.57e-06!

  cheng-wang-3.3:
    source: cheng-wang
    case: cheng-wang-3.3
    within: [1.15, 1.15, 1.6]
    set: {error_points: 6, time_method: ssp33, time_step: "0.1*2*pi/{n}"}
    series:
      - set: {degree: 1}
        rows:
          40: 8.45e-04 1.23e-03 5.04e-03
          80: 2.02e-04 2.99e-04 1.27e-03
          160: 4.93e-05 7.42e-05 3.42e-04
          320: 1.22e-05 1.86e-05 9.08e-05
          640: 3.04e-06 4.66e-06 2.36e-05
      - set: {degree: 2}
        rows:
          40: 1.27e-05 2.33e-05 1.28e-04
          80: 1.53e-06 2.93e-06 2.10e-05
          160: 1.91e-07 3.73e-07 2.52e-06
          320: 2.39e-08 4.74e-08 3.56e-07
          640: 3.63e-09! 6.23e-09 4.82e-08

  cheng-wang-3.4:
    source: cheng-wang
    case: cheng-wang-3.3
    within: [1.2, 1.15, 1.4]
    set: {error_points: 6, mesh.perturb: 0.4, time_method: ssp33}
    series:
      - set: {degree: 1}
        rows:
          40: 1.23e-03 1.91e-03 1.01e-02
          80: 2.70e-04 4.25e-04 2.59e-03
          160: 6.70e-05 1.05e-04 6.22e-04
          320: 1.62e-05 2.67e-05 2.03e-04
          640: 3.97e-06 6.69e-06 6.52e-05
      - set: {degree: 2}
        rows:
          40: 2.27e-05 4.52e-05 2.96e-04
          80: 2.54e-06 5.84e-06 5.25e-05
          160: 3.19e-07 6.87e-07 5.82e-06
          320: 4.00e-08 9.34e-08 8.96e-07
          640: 5.38e-09 1.16e-08 1.32e-07

  cheng-wang-3.5:
    source: cheng-wang
    case: cheng-wang-3.5
    within: 1.025
    set: {error_points: 6, time_method: ssp33, time_step: "0.1*2*pi/{n}"}
    series:
      - set: {degree: 2}
        rows:
          40: 6.24e-04 1.09e-03 2.13e-03
          80: 1.69e-04 2.98e-04 5.54e-04
          160: 4.35e-05 7.67e-05 1.40e-04
          320: 1.10e-05 1.94e-05 3.51e-05
          640: 2.75e-06 4.88e-06 8.77e-06

  cheng-wang-3.6:
    source: cheng-wang
    case: cheng-wang-3.6
    within: 1.01
    set: {error_points: 6, time_method: ssp33, time_step: "0.1*2/{n}"}
    series:
      - set: {degree: 2}
        rows:
          40: 1.46e-05 2.16e-05 9.89e-05
          80: 1.79e-06 2.87e-06 1.59e-05
          160: 2.22e-07 3.73e-07 2.39e-06
          320: 2.76e-08 4.79e-08 3.39e-07
          640: 3.51e-09! 6.13e-09 4.53e-08

  cheng-wang-3.7:
    source: cheng-wang
    case: cheng-wang-3.7
    measure: 0.31831
    within: [1.01, 1.01, 1.05]
    set: {error_points: 6, time_method: ssp33, time_step: "0.05*2/(3*{n})"}
    series:
      - set: {degree: 2}
        rows:
          40: 9.49e-03 2.21e-02 5.96e-02
          80: 4.64e-03 1.10e-02 3.17e-02
          160: 2.28e-03 5.48e-03 1.64e-02
          320: 1.12e-03 2.73e-03 8.40e-03
          640: 4.72e-04! 1.25e-03! 4.33e-03
          1280: 9.37e-05! 3.94e-04! 2.11e-03
      - set: {degree: 2}
        within: null
        rows:
          41: 2.80e-03 6.73e-03 2.94e-02
          81: 1.33e-03 3.34e-03 2.38e-02
          161: 6.40e-04 1.61e-03 9.89e-03
          321: 3.16e-04 7.98e-04 4.35e-03
          641: 1.32e-04 3.65e-04 3.36e-03
          1281: 2.63e-05 1.15e-04 1.41e-03

  cheng-wang-3.8:
    source: cheng-wang
    case: cheng-wang-3.8
    within: 1.01
    set: {error_points: 6, time_method: ssp33, time_step: "0.1/{n}"}
    series:
      - set: {degree: 2}
        within: 1.015
        rows:
          10: 1.21e-03 3.10e-03 2.21e-02
      - set: {degree: 2}
        rows:
          20: 4.13e-04 1.32e-03 1.14e-02
          40: 1.38e-04 5.51e-04 6.49e-03
          80: 4.74e-05 2.36e-04 3.62e-03
          160: 1.54e-05 1.01e-04 2.07e-03

  cheng-wang-3.9:
    source: cheng-wang
    case: cheng-wang-3.9
    within: 1.01
    set: {error_points: 6, time_method: ssp33, time_step: "0.1/{n}"}
    series:
      - set: {degree: 2}
        rows:
          20: 1.42e-03 1.03e-02 2.79e-01
          40: 1.54e-04 1.47e-03 5.25e-02
          80: 1.10e-05 1.10e-04 5.77e-03
          160: 1.12e-06 1.15e-05 8.96e-04

  cheng-wang-3.10:
    source: cheng-wang
    case: cheng-wang-3.10
    vary: refine
    within: [2, 2, 3.5]
    set: {error_points: 6}
    series:
      - set: {degree: 1}
        rows:
          1: 1.75e-02 2.99e-03! 2.26e-01
          2: 4.40e-03 7.54e-03 6.24e-02
          3: 1.10e-03 1.89e-03 1.62e-02
          4: 2.76e-04 4.73e-04 4.08e-03
          5: 6.89e-05 1.18e-04 1.02e-03
      - set: {degree: 2}
        rows:
          1: 1.03e-03 1.79e-03 2.01e-02
          2: 1.30e-04 2.25e-04 2.57e-03
          3: 1.63e-05 2.82e-05 3.23e-04
          4: 2.03e-06 3.53e-06 4.04e-05
          5: 2.54e-07 4.41e-07 5.05e-06
      - set: {degree: 3}
        rows:
          1: 2.23e-04 6.14e-04 2.00e-02
          2: 1.62e-05 4.39e-05 1.78e-03
          3: 1.26e-06 3.36e-06 1.58e-04
          4: 1.03e-07! 2.73e-07! 1.25e-05
          5: 9.06e-09! 2.46e-08! 8.82e-07

  cheng-wang-3.11:
    source: cheng-wang
    case: cheng-wang-3.11
    within: 1.01
    set: {error_points: 6, time_method: ssp33, time_step: "0.1*pi/{n}"}
    series:
      - set: {degree: 2}
        rows:
          10: 2.22e-03 3.95e-03 4.78e-02
          20: 2.75e-04 4.50e-04! 7.79e-03
          40: 3.70e-05 7.33e-05 1.50e-03
          80: 4.80e-06 9.83e-06 2.40e-04

  cheng-wang-3.12:
    source: cheng-wang
    case: cheng-wang-3.13
    vary: refine
    within: [1.15, 1.25, 1.35]
    set: {error_points: 6}
    series:
      - set: {degree: 2}
        rows:
          0: 1.05e-02 1.65e-02 1.48e-01
          1: 1.59e-03 2.49e-03 3.11e-02
          2: 2.42e-04 4.02e-04 6.35e-03
          3: 3.28e-05 5.84e-05 1.03e-03
          4: 3.96e-06 7.45e-06 1.72e-04

  yan-osher-4.1:
    source: yan-osher
    case: yan-osher-4.1
    norms: [l1, linf]
    measure: 6.28319
    within: [1.2, 3]
    series:
      - set: {degree: 0}
        rows:
          40: 2.47e-01 1.93e-01
          80: 1.28e-01 9.80e-02
          160: 6.52e-02 4.95e-02
          320: 3.29e-02 2.48e-02
      - set: {degree: 1}
        rows:
          40: 8.95e-03 1.63e-02
          80: 2.28e-03 4.44e-03
          160: 5.79e-04 1.15e-03
          320: 1.46e-04 2.92e-04
      - set: {degree: 2}
        rows:
          40: 3.63e-04 5.87e-04
          80: 4.52e-05 9.10e-05
          160: 5.67e-06 1.31e-05
          320: 7.12e-07 1.85e-06
      - set: {degree: 3}
        rows:
          40: 1.43e-05 2.74e-05
          80: 9.14e-07 1.86e-06
          160: 5.79e-08 1.24e-07
          320: 3.66e-09 7.95e-09

  yan-osher-4.2:
    source: yan-osher
    case: yan-osher-4.3
    norms: [l1, linf]
    measure: 2
    within: [1.25, 2]
    set: {time_method: ssp33, cfl: 0.5}
    series:
      - set: {degree: 0}
        rows:
          20: 1.35e-01 1.73e-01
          40: 6.92e-02 9.08e-02
          80: 3.51e-02 4.67e-02
          160: 1.77e-02 2.36e-02
      - set: {degree: 1}
        rows:
          20: 6.56e-03 1.34e-02
          40: 1.75e-03 4.55e-03
          80: 4.31e-04 1.12e-03
          160: 1.07e-04 2.73e-04
      - set: {degree: 2}
        rows:
          20: 2.26e-04 1.25e-03
          40: 2.86e-05 1.88e-04
          80: 3.57e-06 2.41e-05
          160: 4.45e-07 2.93e-06
      - set: {degree: 3}
        rows:
          20: 9.57e-05! 2.35e-04!
          40: 7.98e-06! 2.21e-05!
          80: 6.21e-07! 1.75e-06!
          160: 4.33e-08! 1.77e-07!

  yan-osher-4.3:
    source: yan-osher
    case: yan-osher-4.3
    norms: [l1, linf]
    measure: 1.7
    within: [2, 1.5]
    set: {end_time: 3.5/pi^2, error_region: abs(z) < 0.85}
    series:
      - set: {degree: 0}
        rows:
          20: 1.80e-01 2.63e-01
          40: 8.29e-02 1.37e-01
          80: 3.98e-02 6.95e-02
          160: 1.95e-02 3.48e-02
      - set: {degree: 1}
        rows:
          20: 7.89e-03 3.93e-02
          40: 1.30e-03 9.69e-03
          80: 2.25e-04 2.32e-03
          160: 4.17e-05 4.84e-04
      - set: {degree: 2}
        rows:
          20: 7.15e-05 6.59e-04!
          40: 5.86e-06 1.15e-05
          80: 6.78e-07 1.31e-06
          160: 8.32e-08 1.60e-07
      - set: {degree: 3}
        rows:
          20: 4.54e-06! 1.07e-05!
          40: 3.09e-07! 6.80e-07!
          80: 1.76e-08! 4.20e-08!
          160: 9.31e-10! 2.55e-09!

  yan-osher-4.4:
    source: yan-osher
    case: yan-osher-4.4
    norms: [l1, linf]
    measure: 2
    within: [1.3, 2]
    series:
      - set: {degree: 0}
        rows:
          20: 1.03e-01 1.44e-01
          40: 5.13e-02 7.21e-02
          80: 2.56e-02 3.61e-02
          160: 1.28e-02 1.80e-02
      - set: {degree: 1}
        rows:
          20: 6.01e-03 2.11e-03!
          40: 1.49e-03 6.25e-04!
          80: 3.69e-04 1.44e-04!
          160: 9.22e-05 3.70e-05!
      - set: {degree: 2}
        rows:
          20: 2.90e-04 2.22e-04!
          40: 3.31e-05 3.63e-05!
          80: 4.19e-06 5.66e-06!
          160: 5.19e-07 7.57e-07!
      - set: {degree: 3}
        rows:
          20: 1.22e-05 8.39e-05
          40: 1.18e-06 1.20e-05
          80: 7.59e-08 1.35e-06
          160: 4.61e-09 9.05e-08

  yan-osher-4.5:
    source: yan-osher
    case: yan-osher-4.4
    norms: [l1, linf]
    within: [2.7, 1.8]
    set: {end_time: 1.5/pi^2, error_region: abs(x + 0.125) < 0.125}
    series:
      - set: {degree: 0}
        rows:
          20: 5.02e-02 1.72e-01
          40: 2.33e-02 8.70e-02
          80: 1.17e-02 4.36e-02
          160: 5.84e-03 2.17e-02
      - set: {degree: 1}
        rows:
          20: 3.18e-03 1.42e-02
          40: 7.20e-04 3.05e-03
          80: 1.75e-04 7.53e-04
          160: 4.31e-05 1.80e-04
      - set: {degree: 2}
        rows:
          20: 7.26e-05 7.84e-04!
          40: 7.75e-06 9.49e-05!
          80: 9.47e-07 1.25e-05!
          160: 1.16e-07 1.55e-06!
      - set: {degree: 3}
        rows:
          20: 5.50e-06 4.57e-05!
          40: 2.68e-07 4.86e-06!
          80: 1.70e-08 3.26e-07!
          160: 1.05e-09 2.00e-08!

  yan-osher-4.6:
    source: yan-osher
    case: yan-osher-4.6
    norms: [l1, linf]
    series:
      - set: {degree: 0}
        rows:
          10: 2.01e-01 2.93e-01
          20: 1.03e-01 1.44e-01
          40: 5.13e-02 7.21e-02
          80: 2.56e-02 3.61e-02
      - set: {degree: 1}
        rows:
          10: 2.43e-02 9.60e-03
          20: 6.01e-03 2.88e-03
          40: 1.49e-03 6.25e-04
          80: 3.69e-04 1.44e-04
      - set: {degree: 2}
        rows:
          10: 2.33e-03 1.65e-03
          20: 2.90e-04 2.22e-04
          40: 3.31e-05 3.63e-05
          80: 4.19e-06 5.66e-06

  yan-osher-4.7:
    source: yan-osher
    case: yan-osher-4.7
    norms: [l1, linf]
    within: 1.1
    series:
      - set: {degree: 0}
        rows:
          10: 1.35e-01 6.07e-01
          20: 6.90e-02 3.05e-01
          40: 3.47e-02 1.51e-01
          80: 1.74e-02 7.31e-02
      - set: {degree: 1}
        rows:
          10: 5.34e-02! 1.02e-01!
          20: 1.56e-02! 2.85e-02!
          40: 4.03e-03! 7.80e-03!
          80: 9.73e-04! 2.10e-03!
      - set: {degree: 2}
        rows:
          10: 7.83e-03! 4.48e-02!
          20: 1.38e-03! 8.79e-03!
          40: 2.12e-04! 1.52e-03!
          80: 3.08e-05! 2.55e-04!

  obstacle-2:
    source: shu
    case: obstacle-2
    measure: 1.43333
    within: [1.8, 2.3, 3.6]
    set: {error_region: "min(abs(x + 0.1349733), abs(x - 1/2), abs(x - 2/3)) > 0.1"}
    series:
      - set: {time_method: ssp33, time_step: "0.2*2/{n}"}
        rows:
          40: 3.34e-5 1.01e-4 7.02e-4
          80: 1.77e-6 3.64e-6 2.82e-5
          160: 1.78e-7 2.91e-7 2.40e-6
      - set: {time_method: ssp33, time_step: "0.2*2/{n}"}
        within: [1.25, 1.25, 1.02]
        coarse: 1
        rows:
          320: 2.13e-8 3.43e-8 1.28e-7
          640: 2.66e-9 4.28e-9 1.60e-8
          1280: 3.32e-10 5.35e-10 2.00e-9

  quadratic-1:
    source: li-chen-yu
    case: quadratic-1
    norms: [l1, linf]
    within: 1.7
    series:
      - set: {stabiliser: none, time_step: "0.3*2/((pi + 1)*{n})"}
        rows:
          20: 1.46e-3 3.35e-3
          50: 1.58e-4 6.76e-4
          80: 6.92e-5 2.40e-4

  feng-lewis-1:
    source: feng-lewis
    case: feng-lewis-1
    norms: [l2]
    measure: 1
    within: 1.05
    series:
      - set: {degree: 0}
        rows: {4: "7.1e-2", 8: "3.5e-2", 16: "1.4e-2", 32: "7.5e-3"}
      - set: {degree: 1}
        rows: {4: "1.6e-2", 8: "5.0e-3", 16: "1.3e-3", 32: "3.4e-4"}
      - set: {degree: 2}
        rows: {4: "3.1e-13!", 8: "3.0e-13!", 16: "3.0e-13!", 32: "3.1e-13!"}

  feng-lewis-2:
    source: feng-lewis
    case: feng-lewis-2
    norms: [l2]
    measure: 2
    within: 1.05
    series:
      - set: {degree: 0}
        rows: {4: "1.8", 8: "9.0e-1", 16: "4.3e-1", 32: "2.1e-1", 64: "1.0e-1"}
      - set: {degree: 1}
        rows: {4: "2.9e-1", 8: "6.3e-2", 16: "1.9e-2", 32: "7.0e-3", 64: "2.8e-3"}
      - set: {degree: 2}
        rows: {4: "5.7e-3", 8: "8.2e-4", 16: "1.3e-4", 32: "3.2e-5", 64: "9.1e-6"}
      - set: {degree: 3}
        rows: {4: "8.8e-4", 8: "7.7e-5", 16: "3.0e-6", 32: "1.4e-7", 64: "1.0e-8!"}

  feng-lewis-3:
    source: feng-lewis
    case: feng-lewis-3
    norms: [l2]
    measure: 2
    within: 1.08
    series:
      - set: {degree: 0}
        rows: {4: "5.0e-1", 8: "3.4e-1", 16: "1.3e-1", 32: "6.1e-2", 64: "4.4e-2"}
      - set: {degree: 1}
        rows: {4: "1.4e-1", 8: "4.3e-2", 16: "9.7e-3", 32: "2.7e-3", 64: "7.3e-4"}
      - set: {degree: 2}
        rows: {4: "2.8e-2", 8: "3.2e-3", 16: "4.0e-4", 32: "5.1e-5", 64: "6.4e-6"}
      - set: {degree: 3}
        rows: {4: "9.4e-3", 8: "1.3e-3", 16: "1.6e-4", 32: "1.9e-5", 64: "2.4e-6"}

  feng-lewis-4:
    source: feng-lewis
    case: feng-lewis-4
    norms: [l2]
    measure: 2.8
    within: 1.05
    series:
      - set: {degree: 0}
        rows: {4: "5.2", 8: "3.3", 16: "1.5", 32: "6.1e-1", 64: "2.6e-1"}
      - set: {degree: 1}
        rows: {4: "2.6e-1", 8: "8.6e-2", 16: "2.6e-2", 32: "7.4e-3", 64: "2.0e-3"}
      - set: {degree: 2}
        rows: {4: "2.6e-3", 8: "3.9e-4", 16: "6.6e-5", 32: "1.4e-5", 64: "3.2e-6"}
      - set: {degree: 3}
        rows: {4: "6.4e-5", 8: "4.2e-6", 16: "3.1e-7!", 32: "1.2e-7!", 64: "1.2e-7!"}

  feng-lewis-5-rk4:
    source: feng-lewis
    case: feng-lewis-5
    norms: [l2]
    measure: 1
    within: 1.05
    coarse: 1
    series:
      - set: {degree: 0, modified_projection: true, time_step: "0.001*(1/{n})^2"}
        rows: {4: "9.9e-2", 8: "6.4e-2", 16: "3.6e-2", 32: "1.9e-2"}
      - set: {degree: 1, modified_projection: true, time_step: "0.001*(1/{n})^2"}
        rows: {4: "5.7e-3", 8: "1.5e-3", 16: "3.7e-4", 32: "9.2e-5"}
      - set: {degree: 2, modified_projection: true, time_step: "0.001*(1/{n})^2"}
        rows: {4: "2.4e-8!", 8: "2.4e-8!"}

  feng-lewis-5-trapezoidal:
    source: feng-lewis
    case: feng-lewis-5
    norms: [l2]
    measure: 1
    within: 1.05
    coarse: 1
    set: {time_method: trapezoidal, time_step: 0.001}
    series:
      - set: {degree: 0}
        rows: {4: "5.9e-2", 8: "3.4e-2", 16: "1.9e-2", 32: "1.0e-2"}
      - set: {degree: 1}
        rows: {4: "5.0e-3", 8: "1.4e-3", 16: "3.6e-4", 32: "9.1e-5"}
      - set: {degree: 2}
        rows: {4: "1.1e-7!", 8: "1.1e-7!", 16: "1.1e-7!", 32: "1.1e-7!"}

  feng-lewis-6-rk4:
    source: feng-lewis
    case: feng-lewis-6
    norms: [l2]
    measure: 2
    within: 1.05
    coarse: 1
    series:
      - set: {degree: 0, time_step: "0.005*(2/{n})^2"}
        rows: {4: "2.8", 8: "1.5", 16: "8.6e-1", 32: "5.1e-1"}
      - set: {degree: 0, modified_projection: true, define.logarithm: "log(abs(1 + pxx))", time_step: "0.005*(2/{n})^2"}
        rows: {4: "6.9", 8: "5.7", 16: "4.1!", 32: "2.6!"}
      - set: {degree: 1, time_step: "0.001*(2/{n})^2"}
        rows: {4: "4.8e-1!", 8: "1.2e-1!", 16: "3.0e-2!", 32: "8.2e-3!"}
      - set: {degree: 2, modified_projection: true, time_step: "0.0005*(2/{n})^2"}
        rows: {4: "3.7e-2", 8: "7.8e-3", 16: "1.9e-3", 32: "4.8e-4"}
      - set: {degree: 3, modified_projection: true, time_step: "0.0001*(2/{n})^2"}
        rows: {4: "1.1e-3", 8: "7.4e-5", 16: "4.7e-6"}  # 32 cells would take 1.3 million steps

  feng-lewis-6-trapezoidal:
    source: feng-lewis
    case: feng-lewis-6
    norms: [l2]
    measure: 2
    within: 1.05
    coarse: 1
    set: {time_method: trapezoidal, time_step: 0.005}
    series:
      - set: {degree: 0}
        rows: {4: "2.8", 8: "1.5", 16: "8.6e-1", 32: "5.1e-1"}
      - set: {degree: 1}
        rows: {4: "3.8e-1", 8: "1.3e-1", 16: "4.5e-2", 32: "1.5e-2"}
      - set: {degree: 2}
        rows: {4: "2.7e-2", 8: "6.7e-3", 16: "1.9e-3", 32: "5.3e-4"}
      - set: {degree: 3}
        rows: {4: "1.1e-3", 8: "7.2e-5", 16: "1.3e-5", 32: "1.2e-5"}

  feng-lewis-7-rk4:
    source: feng-lewis
    case: feng-lewis-7
    norms: [l2]
    measure: 6.283185307
    within: 1.05
    coarse: 1
    series:
      - set: {degree: 0, time_step: "0.05*(2*pi/{n})^2"}
        rows: {4: "1.2", 8: "6.9e-1", 16: "3.0e-1", 32: "1.4e-1"}
      - set: {degree: 0, modified_projection: true, time_step: "0.05*(2*pi/{n})^2"}
        rows: {4: "1.5", 8: "1.3", 16: "7.1e-1", 32: "3.3e-1"}
      - set: {degree: 1, modified_projection: true, time_step: "0.005*(2*pi/{n})^2"}
        rows: {4: "2.7e-1", 8: "7.6e-2", 16: "2.0e-2", 32: "5.0e-3"}
      - set: {degree: 2, modified_projection: true, time_step: "0.001*(2*pi/{n})^2"}
        rows: {4: "7.2e-2", 8: "1.8e-2", 16: "4.5e-3", 32: "1.1e-3"}
      - set: {degree: 3, modified_projection: true, time_step: "0.0005*(2*pi/{n})^2"}
        rows: {4: "8.3e-3", 8: "5.7e-4", 16: "3.6e-5", 32: "2.2e-6"}

  feng-lewis-7-trapezoidal:
    source: feng-lewis
    case: feng-lewis-7
    norms: [l2]
    measure: 6.283185307
    within: 1.05
    coarse: 1
    set: {time_method: trapezoidal, time_step: 0.031}
    series:
      - set: {degree: 0}
        rows: {4: "1.2", 8: "6.9e-1", 16: "3.0e-1", 32: "1.4e-1"}
      - set: {degree: 1}
        rows: {4: "2.3e-1", 8: "7.5e-2", 16: "2.0e-2", 32: "7.9e-3"}
      - set: {degree: 2}
        rows: {4: "6.9e-2", 8: "1.8e-2", 16: "4.7e-3", 32: "2.5e-3"}
      - set: {degree: 3}
        rows: {4: "8.1e-3", 8: "5.9e-4", 16: "1.1e-4", 32: "1.1e-4"}

  feng-lewis-8-rk4:
    source: feng-lewis
    case: feng-lewis-8
    norms: [l2]
    measure: 3
    within: 1.08
    coarse: 1
    series:
      - set: {degree: 0, modified_projection: true, time_step: "0.05*(3/{n})^2"}
        rows: {4: "2.1", 8: "1.4", 16: "5.3e-1", 32: "2.9e-1"}
      - set: {degree: 0, time_step: "0.05*(3/{n})^2"}
        rows: {4: "8.6e-1", 8: "8.8e-1", 16: "5.9e-1", 32: "2.9e-1"}
      - set: {degree: 1, time_step: "0.005*(3/{n})^2"}
        rows: {4: "2.0e-1", 8: "7.3e-2", 16: "1.3e-2", 32: "3.2e-3"}
      - set: {degree: 2, time_step: "0.001*(3/{n})^2"}
        rows: {4: "1.1e-1", 8: "2.0e-2", 16: "5.2e-3", 32: "1.3e-3"}
      - set: {degree: 3, time_step: "0.0005*(3/{n})^2"}
        rows: {4: "3.0e-2", 8: "6.8e-3", 16: "1.7e-3", 32: "4.2e-4"}

  feng-lewis-8-trapezoidal:
    source: feng-lewis
    case: feng-lewis-8
    norms: [l2]
    measure: 3
    within: 1.08
    coarse: 1
    set: {time_method: trapezoidal, time_step: 0.001}
    series:
      - set: {degree: 0}
        rows: {4: "8.6e-1", 8: "8.8e-1", 16: "5.9e-1", 32: "2.9e-1"}
      - set: {degree: 1}
        rows: {4: "2.0e-1", 8: "7.3e-2", 16: "1.3e-2", 32: "3.2e-3"}
      - set: {degree: 2}
        rows: {4: "1.1e-1", 8: "2.0e-2", 16: "5.2e-3", 32: "1.3e-3"}
      - set: {degree: 3}
        rows: {4: "3.0e-2", 8: "6.8e-3", 16: "1.7e-3", 32: "4.2e-4"}

# Every case is drawn as it is. These are drawn again with other settings, as in their source.
figures:
  cheng-wang-3.2: [{penalty: 0}]
  cheng-wang-3.3: [{end_time: 1.5}]
  cheng-wang-3.4: [{penalty: 0}]
  cheng-wang-3.6: [{end_time: 1.5/pi^2, exact: null}]
  cheng-wang-3.7: [{mesh.cells: 81}, {stabiliser: none}]
  cheng-wang-3.8: [{end_time: 2*pi}]
  cheng-wang-3.10: [{end_time: 1.5/pi^2}]
  cheng-wang-3.11: [{end_time: 1.5, exact: null}]
  cheng-wang-3.13: [{end_time: 1.5/pi^2, exact: null}]
  quadratic-1: [{end_time: 1.5/pi^2}]
  quadratic-2: [{end_time: 1.5/pi^2, exact: null}]
  yan-osher-4.2: [{degree: 1}]
  yan-osher-4.3: [{end_time: 3.5/pi^2}]
  yan-osher-4.4: [{end_time: 1.5/pi^2, exact: null}]
  yan-osher-4.6: [{end_time: 1.5/pi^2}]
  yan-osher-4.7: [{end_time: 1.5/pi^2, exact: null}]
  yan-osher-4.8: [{degree: 0}]
