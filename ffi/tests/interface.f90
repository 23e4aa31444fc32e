! The Fortran module: its array types, its refusals, and the call that interface.c also prints.
program interface
   use, intrinsic :: iso_fortran_env, only: int8, int16, int64, real32, real64
   use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
   use perix
   implicit none
   integer, parameter :: nx = 34, ny = 21
   real(real64), parameter :: shares(5) = [1, 2, 1, 3, 2]
   logical :: wet(nx, ny), wet_with_halo(0:nx + 1, 0:ny + 1)
   real(real32) :: work(nx, ny)
   integer :: owner(nx, ny), other(nx, ny), with_halo(0:nx + 1, 0:ny + 1), i, j, cell, stat
   character(200) :: message
   type(perix_figures) :: it, recounted

   work = ieee_value(1.0_real32, ieee_quiet_nan)
   do j = 1, ny
      do i = 1, nx
         cell = (j - 1)*nx + i - 1
         wet(i, j) = mod(cell, 11) /= 0 .and. i > j - 9
         if (wet(i, j)) work(i, j) = real(1 + mod(cell, 4), real32)
      end do
   end do
   if (command_argument_count() > 0) call perix_partition(0, owner)

   call perix_partition(5, owner, wet, effort=PERIX_EFFORT_FAST)
   call expect(all((owner >= 0) .eqv. wet), "labels follow the mask")
   call expect_same_labels(merge(7, 0, wet))
   call expect_same_labels(merge(-1_int8, 0_int8, wet))
   call expect_same_labels(merge(256_int16, 0_int16, wet))
   call expect_same_labels(merge(1_int64, 0_int64, wet))
   call expect_same_labels(merge(0.5_real64, 0.0_real64, wet))
   call expect_same_labels(work)

   wet_with_halo = .true.
   wet_with_halo(1:nx, 1:ny) = wet
   with_halo = 99
   call perix_partition(5, with_halo(1:nx, 1:ny), wet_with_halo(1:nx, 1:ny), effort=PERIX_EFFORT_FAST)
   call expect(all(with_halo(1:nx, 1:ny) == owner), "sections of arrays")
   call expect(count(with_halo == 99) == 2*(nx + ny + 2), "the halo is untouched")

   other = 99
   call perix_partition(nx*ny, other, wet, stat=stat, errmsg=message)
   call expect_refusal("active cells")
   call perix_partition(5, other, transpose(wet), stat=stat, errmsg=message)
   call expect_refusal("mask has shape (21, 34), but labels has (34, 21)")
   call perix_partition(5, other, weights=work, stat=stat, errmsg=message)
   call expect_refusal("finite weight")
   call perix_partition(4, other, shares=shares, stat=stat, errmsg=message)
   call expect_refusal("one value for each part")
   call perix_partition(5, other, merge("y", "n", wet), stat=stat, errmsg=message)
   call expect_refusal("logical, integer or real")
   call perix_partition(2, other(1:3, 1:3), reshape([0, 1, 0, 1, 1, 1, 0, 1, 0], [3, 3]), &
                        connected=.true., stat=stat)
   call expect(stat == PERIX_FAILED, "a cross has no connected halves")

   call perix_partition(5, owner, wet, work, shares, periodic=PERIX_PERIODIC_Y, effort=PERIX_EFFORT_FAST, &
                        method=PERIX_METHOD_GA, seed=7, generations=3, population=10, threads=2, figures=it, &
                        per_node=2)
   call perix_check(5, owner, recounted, wet, work, shares, periodic=PERIX_PERIODIC_Y, stat=stat, per_node=2)
   call expect(stat == PERIX_OK .and. recounted%edge_cut == it%edge_cut .and. recounted%balanced == 1, "check")
   call expect(recounted%node_halo_cells == it%node_halo_cells, "check with nodes")
   call expect(it%work_seconds >= it%span_seconds .and. it%span_seconds > 0, "work and span")

   print "(a)", perix_version()
   print "(*(g0, ' '))", it%cells, it%edge_cut, it%cut_lower_bound, it%perimeter, it%lower_bound, &
      it%gap_percent, it%min_load, it%max_load, it%pieces, it%domain_pieces, it%halo_cells, &
      it%max_part_cut, it%generations, it%max_neighbours, it%balanced, it%connected, it%optimal, &
      it%node_halo_cells
   print "(34(i0, ' '))", owner

contains

   subroutine expect(holds, what)
      logical, intent(in) :: holds
      character(*), intent(in) :: what
      if (.not. holds) error stop what
   end subroutine

   subroutine expect_same_labels(mask)
      class(*), intent(in) :: mask(:, :)
      call perix_partition(5, other, mask, effort=PERIX_EFFORT_FAST)
      call expect(all(other == owner), "a mask of another type")
   end subroutine

   subroutine expect_refusal(words)
      character(*), intent(in) :: words
      call expect(stat == PERIX_BAD_INPUT .and. index(message, words) > 0 .and. all(other == 99), words)
   end subroutine

end program
