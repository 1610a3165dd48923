from fdsum.paper.decompose.lattice_cone import LatticeCone

Frame = LatticeCone  # TRANSITIONAL
