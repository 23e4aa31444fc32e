! Prints rectangles, and then the labels of whole blocks, as rectangles.c does.
program rectangles
   use perix
   implicit none
   integer, parameter :: nx = 34, ny = 21, parts = 5
   logical :: wet(nx, ny)
   integer :: owner(nx, ny), x, y, stat
   type(perix_rectangle), allocatable :: found(:)
   type(perix_figures) :: figures

   wet = reshape([((x > y - 9, x=1, nx), y=1, ny)], shape(wet))
   call perix_partition(parts, owner, rectangles=found, stat=stat)
   if (stat /= PERIX_BAD_INPUT .or. allocated(found)) error stop "free shapes have no rectangles"
   call perix_partition(parts, owner, block=[4], stat=stat)
   if (stat /= PERIX_BAD_INPUT) error stop "a block has two sides or three"

   call perix_partition(parts, owner, wet, effort=PERIX_EFFORT_FAST, layout=PERIX_LAYOUT_JAGGED, &
                        min_size=8, inactive_cost=0.5, rectangles=found)
   print "(*(i0, :, ' '))", (found(x)%row, found(x)%col, found(x)%rows, found(x)%cols, x=0, parts - 1)

   call perix_partition(parts, owner, wet, effort=PERIX_EFFORT_FAST, block=[4, 3])
   call perix_check(parts, owner, figures, wet, block=[4, 3])
   if (figures%keeps_layout /= 1) error stop "the blocks are not whole"
   do y = 1, ny
      print "(*(i0, :, ' '))", owner(:, y)
   end do
end program
