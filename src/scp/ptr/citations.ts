export const PTR = `@article{szmuk2020successive,
  author = {Szmuk, Michael and Reynolds, Taylor P. and A{\\c{c}}{\\i}kme{\\c{s}}e, Beh{\\c{c}}et},
  title = {Successive Convexification for Real-Time Six-Degree-of-Freedom Powered Descent Guidance with State-Triggered Constraints},
  journal = {Journal of Guidance, Control, and Dynamics},
  volume = {43},
  number = {8},
  pages = {1399--1413},
  year = {2020}
}`;

export const CTCS = `@misc{elango2024successive,
  author = {Elango, Purnanand and Luo, Dayou and Kamath, Abhinav G. and Uzun, Samet and Kim, Taewan and A{\\c{c}}{\\i}kme{\\c{s}}e, Beh{\\c{c}}et},
  title = {Successive Convexification for Trajectory Optimization with Continuous-Time Constraint Satisfaction},
  eprint = {2404.16826},
  archivePrefix = {arXiv},
  year = {2024}
}`;

export const SCVX = `@misc{mao2016successive,
  author = {Mao, Yuanqi and Szmuk, Michael and A{\\c{c}}{\\i}kme{\\c{s}}e, Beh{\\c{c}}et},
  title = {Successive Convexification of Non-Convex Optimal Control Problems and Its Convergence Properties},
  eprint = {1608.05133},
  archivePrefix = {arXiv},
  year = {2016}
}`;

export const OPENSCVX = `@misc{openscvx,
  author = {{The OpenSCvx developers}},
  title = {{OpenSCvx}, version 0.5.2},
  url = {https://github.com/OpenSCvx/OpenSCvx},
  year = {2026}
}`;
