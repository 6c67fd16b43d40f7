# Published effects of transaction taxes on the volume of sales. Changes are fractions.
- study: Dachis, Duranton and Turner (2012)
  journal: Journal of Economic Geography 12(2)
  setting: Toronto, a new tax
  tax_change: 0.011
  volume_change: -0.15
  remark: prices fell by about the tax; welfare cost about 1/8 of revenue
- study: Best and Kleven (2018)
  journal: Review of Economic Studies 85(1)
  setting: UK, a holiday
  tax_change: -0.01
  volume_change: 0.20
  remark: short run, partly re-timing
- study: Hilber and Lyytikäinen (2017)
  journal: Journal of Urban Economics 101
  setting: UK, a notch
  tax_change: 0.02
  volume_change: -0.40
  remark: size from the 2012 version; not moves for work
- study: Eerola, Harjunen, Lyytikäinen and Saarimaa (2021)
  journal: Journal of Urban Economics 124
  setting: Finland, 2013
  tax_change: 0.005
  volume_change: -0.07
  remark: mobility; size from a 2019 abstract
- study: Fritzsche and Vandrei (2019)
  journal: Regional Science and Urban Economics 74
  setting: German states
  tax_change: 0.01
  volume_change: -0.07
