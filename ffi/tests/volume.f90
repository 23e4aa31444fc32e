! The call that volume.c also prints, and the refusals of a volume.
program volume
   use perix
   implicit none
   integer, parameter :: nx = 11, ny = 8, nz = 6, seams = PERIX_PERIODIC_X + PERIX_PERIODIC_Z
   integer :: cells(nx, ny, nz), owner(nx, ny, nz), cell, stat
   character(200) :: message
   type(perix_figures) :: it, recounted

   cells = reshape([(cell, cell=0, size(cells) - 1)], shape(cells))
   call perix_partition(4, owner, cells(:, :, 2:), stat=stat, errmsg=message)
   if (message /= "mask has shape (11, 8, 5), but labels has (11, 8, 6)") error stop message
   call perix_partition(4, owner(:, :, 2:1), stat=stat)
   if (stat /= PERIX_BAD_INPUT) error stop "no layers"

   call perix_partition(4, owner, mod(cells, 7) /= 0, 1 + mod(cells, 3), periodic=seams, &
                        fold=PERIX_FOLD_FIRST, objective=PERIX_OBJECTIVE_HALO, stencil=PERIX_STENCIL_D3Q19, &
                        halo_width=2, imbalance=3, effort=PERIX_EFFORT_FAST, figures=it)
   call perix_check(4, owner, recounted, mod(cells, 7), 1.0 + mod(cells, 3), periodic=seams, &
                    fold=PERIX_FOLD_FIRST, stencil=PERIX_STENCIL_D3Q19, halo_width=2, imbalance=3.0)
   if (recounted%balanced /= 1 .or. recounted%halo_cells /= it%halo_cells) error stop "check"

   print "(*(g0, ' '))", it%halo_cells, it%halo_lower_bound, it%max_part_halo, it%messages, it%imbalance_percent
   print "(11(i0, ' '))", owner
end program
