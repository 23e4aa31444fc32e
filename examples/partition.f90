! Partitions a basin with a round island, and prints each cell's part.
program partition
   use, intrinsic :: iso_fortran_env, only: error_unit
   use perix
   implicit none
   integer, parameter :: nx = 48, ny = 30
   logical :: wet(nx, ny)
   integer :: owner(nx, ny), i, j
   type(perix_figures) :: figures

   do concurrent(i=1:nx, j=1:ny)
      wet(i, j) = (i - 18)**2 + (j - 12)**2 > 64
   end do

   call perix_partition(6, owner, mask=wet, periodic=PERIX_PERIODIC_X, figures=figures)

   do j = 1, ny
      print "(*(i0, :, ' '))", owner(:, j)
   end do
   write (error_unit, "(a, i0)") "edge cut ", figures%edge_cut
end program
