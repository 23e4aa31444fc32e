! Perix splits a grid into parts of equal load with the least boundary.
!
! Compile this file with your model, and link with libperix. Arrays are indexed (x, y) or (x, y, z),
! as Fortran's NetCDF interface gives them. Parts count from 0, as MPI ranks do.
module perix
   use, intrinsic :: iso_c_binding
   use, intrinsic :: iso_fortran_env, only: error_unit, int8, int16, int32, int64, real32, real64
   implicit none
   private
   public :: perix_partition, perix_check, perix_version

   integer, parameter, public :: PERIX_OK = 0, PERIX_FAILED = 1, PERIX_BAD_INPUT = 2, &
                                 PERIX_INTERNAL_ERROR = 3
   integer, parameter, public :: PERIX_METHOD_AUTO = 0, PERIX_METHOD_STRIPES = 1, PERIX_METHOD_GA = 2
   integer, parameter, public :: PERIX_EFFORT_NORMAL = 0, PERIX_EFFORT_FAST = 1, PERIX_EFFORT_BEST = 2
   integer, parameter, public :: PERIX_PERIODIC_NONE = 0, PERIX_PERIODIC_X = 1, &
                                 PERIX_PERIODIC_Y = 2, PERIX_PERIODIC_XY = 3, PERIX_PERIODIC_Z = 4
   integer, parameter, public :: PERIX_OBJECTIVE_CUT = 0, PERIX_OBJECTIVE_HALO = 1
   integer, parameter, public :: PERIX_STENCIL_STAR = 0, PERIX_STENCIL_D3Q19 = 1, PERIX_STENCIL_BOX = 2
   integer, parameter, public :: PERIX_FOLD_NONE = 0, PERIX_FOLD_LAST = 1, PERIX_FOLD_FIRST = 2
   integer, parameter, public :: PERIX_LAYOUT_FREE = 0, PERIX_LAYOUT_BOXES = 1, &
                                 PERIX_LAYOUT_JAGGED = 2, PERIX_LAYOUT_TENSOR = 3

   interface perix_partition
      module procedure perix_partition, partition_volume
   end interface

   interface perix_check
      module procedure perix_check, check_volume
   end interface

   ! What a partition costs. perix.h describes the fields.
   type, bind(c), public :: perix_figures
      integer(c_size_t) :: size = 0
      integer(c_int64_t) :: cells = 0, edge_cut = 0, cut_lower_bound = 0, perimeter = 0, lower_bound = 0
      real(c_double) :: gap_percent = 0, min_load = 0, max_load = 0
      integer(c_int64_t) :: pieces = 0, domain_pieces = 0, halo_cells = 0, max_part_cut = 0, generations = 0
      real(c_double) :: seconds = 0
      integer(c_int32_t) :: max_neighbours = 0, balanced = 0, connected = 0, optimal = 0
      integer(c_int64_t) :: node_halo_cells = 0
      real(c_double) :: work_seconds = 0, span_seconds = 0, imbalance_percent = 0
      integer(c_int64_t) :: halo_lower_bound = 0, max_part_halo = 0, messages = 0, keeps_layout = 0
   end type

   ! A part's rectangle. Positions count from 0, so it is labels(col + 1:col + cols, row + 1:row + rows).
   type, bind(c), public :: perix_rectangle
      integer(c_int32_t) :: layer, row, col, layers, rows, cols
   end type

   type, bind(c) :: c_options
      integer(c_size_t) :: size
      type(c_ptr) :: weights, shares
      type(c_funptr) :: on_progress
      type(c_ptr) :: context
      integer(c_int32_t) :: periodic, connected, effort, method
      integer(c_int64_t) :: seed, generations
      integer(c_int32_t) :: population, threads
      integer(c_int64_t) :: per_node, layers
      real(c_double) :: imbalance
      integer(c_int32_t) :: objective, stencil, halo_width, fold
      real(c_double) :: inactive_cost
      integer(c_int64_t) :: min_size
      integer(c_int32_t) :: layout, block_layers, block_rows, block_cols
      type(c_ptr) :: rectangles
   end type

   abstract interface
      integer(c_int32_t) function c_call(rows, cols, mask, parts, options, labels, figures) bind(c)
         import
         integer(c_int32_t), value :: rows, cols, parts
         type(c_ptr), value :: mask
         type(c_options), intent(in) :: options
         integer(c_int32_t), intent(inout) :: labels(*)
         type(perix_figures), intent(inout) :: figures
      end function

      type(c_ptr) function c_text() bind(c)
         import
      end function
   end interface
   procedure(c_call), bind(c, name="perix_partition") :: c_partition
   procedure(c_call), bind(c, name="perix_check") :: c_check
   procedure(c_text), bind(c, name="perix_last_error") :: c_last_error
   procedure(c_text), bind(c, name="perix_version") :: c_version

   interface
      integer(c_int32_t) function c_options_init(options, size) bind(c, name="perix_options_init")
         import
         type(c_options), intent(out) :: options
         integer(c_size_t), value :: size
      end function

      integer(c_size_t) function c_strlen(text) bind(c, name="strlen")
         import
         type(c_ptr), value :: text
      end function
   end interface

contains

   ! Gives each cell of labels its part, and -1 where mask is false, zero or NaN.
   ! mask and weights may be logical, integer or real. A failure sets stat and errmsg, and leaves
   ! labels as they were; without stat, it stops the program. New arguments go last.
   subroutine perix_partition(parts, labels, mask, weights, shares, periodic, connected, effort, &
                              method, seed, generations, population, threads, figures, stat, errmsg, &
                              per_node, objective, stencil, halo_width, fold, imbalance, &
                              layout, block, inactive_cost, min_size, rectangles)
      integer, intent(in) :: parts
      integer, intent(inout) :: labels(:, :)
      class(*), intent(in), optional :: mask(:, :), weights(:, :), imbalance, inactive_cost
      real(real64), intent(in), optional :: shares(:)
      integer, intent(in), optional :: periodic, effort, method, seed, generations, population, threads
      logical, intent(in), optional :: connected
      type(perix_figures), intent(out), optional :: figures
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer, intent(in), optional :: per_node, objective, stencil, halo_width, fold, layout, block(:), min_size
      type(perix_rectangle), allocatable, intent(out), optional :: rectangles(:)
      type(c_options) :: options
      integer(c_int32_t), allocatable :: packed(:, :)

      options = problem_options(periodic, connected, per_node, objective, stencil, halo_width, fold, imbalance)
      call set_shapes(options, layout, block, inactive_cost, min_size)
      call set_search(options, effort, method, seed, generations, population, threads)
      allocate (packed(size(labels, 1), size(labels, 2)))
      if (succeeds(c_partition, parts, packed, shape(labels), options, shares, figures, stat, errmsg, &
                   mask, weights, rectangles=rectangles)) labels = packed
   end subroutine

   subroutine partition_volume(parts, labels, mask, weights, shares, periodic, connected, effort, &
                               method, seed, generations, population, threads, figures, stat, errmsg, &
                               per_node, objective, stencil, halo_width, fold, imbalance, &
                               layout, block, inactive_cost, min_size, rectangles)
      integer, intent(in) :: parts
      integer, intent(inout) :: labels(:, :, :)
      class(*), intent(in), optional :: mask(:, :, :), weights(:, :, :), imbalance, inactive_cost
      real(real64), intent(in), optional :: shares(:)
      integer, intent(in), optional :: periodic, effort, method, seed, generations, population, threads
      logical, intent(in), optional :: connected
      type(perix_figures), intent(out), optional :: figures
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer, intent(in), optional :: per_node, objective, stencil, halo_width, fold, layout, block(:), min_size
      type(perix_rectangle), allocatable, intent(out), optional :: rectangles(:)
      type(c_options) :: options
      integer(c_int32_t), allocatable :: packed(:, :, :)

      options = problem_options(periodic, connected, per_node, objective, stencil, halo_width, fold, imbalance)
      call set_shapes(options, layout, block, inactive_cost, min_size)
      call set_search(options, effort, method, seed, generations, population, threads)
      allocate (packed(size(labels, 1), size(labels, 2), size(labels, 3)))
      if (succeeds(c_partition, parts, packed, shape(labels), options, shares, figures, stat, errmsg, &
                   volume_mask=mask, volume_weights=weights, rectangles=rectangles)) labels = packed
   end subroutine

   ! Recounts a partition from any source. An unbalanced one is no error: see figures%balanced.
   subroutine perix_check(parts, labels, figures, mask, weights, shares, periodic, connected, stat, errmsg, &
                          per_node, objective, stencil, halo_width, fold, imbalance, &
                          layout, block, inactive_cost, min_size)
      integer, intent(in) :: parts, labels(:, :)
      type(perix_figures), intent(out) :: figures
      class(*), intent(in), optional :: mask(:, :), weights(:, :), imbalance, inactive_cost
      real(real64), intent(in), optional :: shares(:)
      integer, intent(in), optional :: periodic
      logical, intent(in), optional :: connected
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer, intent(in), optional :: per_node, objective, stencil, halo_width, fold, layout, block(:), min_size
      type(c_options) :: options
      integer(c_int32_t), allocatable :: packed(:, :)
      logical :: checked

      options = problem_options(periodic, connected, per_node, objective, stencil, halo_width, fold, imbalance)
      call set_shapes(options, layout, block, inactive_cost, min_size)
      allocate (packed, source=int(labels, c_int32_t))
      checked = succeeds(c_check, parts, packed, shape(labels), options, shares, figures, stat, errmsg, &
                         mask, weights)
   end subroutine

   subroutine check_volume(parts, labels, figures, mask, weights, shares, periodic, connected, stat, errmsg, &
                           per_node, objective, stencil, halo_width, fold, imbalance, &
                           layout, block, inactive_cost, min_size)
      integer, intent(in) :: parts, labels(:, :, :)
      type(perix_figures), intent(out) :: figures
      class(*), intent(in), optional :: mask(:, :, :), weights(:, :, :), imbalance, inactive_cost
      real(real64), intent(in), optional :: shares(:)
      integer, intent(in), optional :: periodic
      logical, intent(in), optional :: connected
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer, intent(in), optional :: per_node, objective, stencil, halo_width, fold, layout, block(:), min_size
      type(c_options) :: options
      integer(c_int32_t), allocatable :: packed(:, :, :)
      logical :: checked

      options = problem_options(periodic, connected, per_node, objective, stencil, halo_width, fold, imbalance)
      call set_shapes(options, layout, block, inactive_cost, min_size)
      allocate (packed, source=int(labels, c_int32_t))
      checked = succeeds(c_check, parts, packed, shape(labels), options, shares, figures, stat, errmsg, &
                         volume_mask=mask, volume_weights=weights)
   end subroutine

   ! The library's version, such as "0.1.0".
   function perix_version()
      character(:), allocatable :: perix_version
      call copy_text(c_version(), perix_version)
   end function

   type(c_options) function problem_options(periodic, connected, per_node, objective, stencil, halo_width, &
                                            fold, imbalance) result(options)
      integer, intent(in), optional :: periodic, per_node, objective, stencil, halo_width, fold
      logical, intent(in), optional :: connected
      class(*), intent(in), optional :: imbalance

      if (c_options_init(options, c_sizeof(options)) /= PERIX_OK) error stop "perix.f90 is too old for libperix"
      if (present(periodic)) options%periodic = int(periodic, c_int32_t)
      if (present(connected)) options%connected = merge(1_c_int32_t, 0_c_int32_t, connected)
      if (present(per_node)) options%per_node = per_node
      if (present(objective)) options%objective = int(objective, c_int32_t)
      if (present(stencil)) options%stencil = int(stencil, c_int32_t)
      if (present(halo_width)) options%halo_width = int(halo_width, c_int32_t)
      if (present(fold)) options%fold = int(fold, c_int32_t)
      if (present(imbalance)) options%imbalance = as_real(imbalance)
   end function

   ! The sides of a block are in the order of the arrays' indices.
   subroutine set_shapes(options, layout, block, inactive_cost, min_size)
      type(c_options), intent(inout) :: options
      integer, intent(in), optional :: layout, block(:), min_size
      class(*), intent(in), optional :: inactive_cost

      if (present(layout)) options%layout = int(layout, c_int32_t)
      if (present(inactive_cost)) options%inactive_cost = as_real(inactive_cost)
      if (present(min_size)) options%min_size = min_size
      if (.not. present(block)) return
      ! With any other number of sides, the library finds no rows and says what it takes.
      options%block_cols = 1
      if (size(block) /= 2 .and. size(block) /= 3) return
      options%block_cols = int(block(1), c_int32_t)
      options%block_rows = int(block(2), c_int32_t)
      if (size(block) == 3) options%block_layers = int(block(3), c_int32_t)
   end subroutine

   real(c_double) function as_real(number)
      class(*), intent(in) :: number

      select type (number)
      type is (integer(int32)); as_real = number
      type is (integer(int64)); as_real = real(number, c_double)
      type is (real(real32)); as_real = number
      type is (real(real64)); as_real = number
      class default; as_real = -1 ! The library refuses this, and says what it takes.
      end select
   end function

   subroutine set_search(options, effort, method, seed, generations, population, threads)
      type(c_options), intent(inout) :: options
      integer, intent(in), optional :: effort, method, seed, generations, population, threads

      if (present(effort)) options%effort = int(effort, c_int32_t)
      if (present(method)) options%method = int(method, c_int32_t)
      if (present(seed)) options%seed = seed
      if (present(generations)) options%generations = generations
      if (present(population)) options%population = int(population, c_int32_t)
      if (present(threads)) options%threads = int(threads, c_int32_t)
   end subroutine

   ! An (x, y, z) array lies in memory as C's [z][y][x] does, so nothing is transposed.
   logical function succeeds(library, parts, labels, sides, settings, shares, figures, stat, errmsg, &
                             mask, weights, volume_mask, volume_weights, rectangles)
      use, intrinsic :: ieee_exceptions
      procedure(c_call) :: library
      integer, intent(in) :: parts, sides(:)
      integer(c_int32_t), intent(inout) :: labels(*)
      type(c_options), intent(in) :: settings
      real(real64), intent(in), optional :: shares(:)
      type(perix_figures), intent(out), optional :: figures
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      class(*), intent(in), optional :: mask(:, :), weights(:, :), volume_mask(:, :, :), volume_weights(:, :, :)
      type(perix_rectangle), allocatable, intent(out), optional :: rectangles(:)
      type(perix_rectangle), allocatable, target :: found(:)
      integer(c_int8_t), allocatable, target :: active(:, :, :)
      real(c_double), allocatable, target :: values(:, :, :), share_values(:)
      character(:), allocatable :: message
      type(c_options) :: options
      type(c_ptr) :: mask_address
      type(perix_figures) :: counted
      type(ieee_status_type) :: callers_state
      integer :: code, flag

      ! Models are often built to trap NaN and overflow, which the library handles by itself.
      call ieee_get_status(callers_state)
      do flag = 1, size(ieee_all)
         if (ieee_support_halting(ieee_all(flag))) call ieee_set_halting_mode(ieee_all(flag), .false._int32)
      end do

      options = settings
      mask_address = c_null_ptr
      if (size(sides) == 3) options%layers = sides(3)
      if (size(sides) == 3 .and. options%layers == 0) message = "labels has no cells"
      call to_reals("mask", sides, values, message, mask, volume_mask)
      if (allocated(values)) then
         allocate (active, source=merge(1_c_int8_t, 0_c_int8_t, abs(values) > 0))
         if (all(sides > 0)) mask_address = c_loc(active)
      end if
      call to_reals("weights", sides, values, message, weights, volume_weights)
      if (allocated(values) .and. all(sides > 0)) options%weights = c_loc(values)
      if (present(shares)) then
         allocate (share_values, source=shares)
         if (size(shares) /= parts) message = "shares must have one value for each part"
         if (size(shares) > 0) options%shares = c_loc(share_values)
      end if
      if (abs(parts) > huge(0_c_int32_t)) message = "the number of parts is out of range"
      ! The library refuses more parts than cells before it writes anything.
      if (present(rectangles) .and. parts > 0 .and. parts <= product(int(sides, int64))) then
         allocate (found(0:parts - 1))
         options%rectangles = c_loc(found)
      end if

      code = PERIX_BAD_INPUT
      if (.not. allocated(message)) then
         counted%size = c_sizeof(counted)
         code = library(int(sides(2), c_int32_t), int(sides(1), c_int32_t), mask_address, &
                        int(parts, c_int32_t), options, labels, counted)
         call copy_text(c_last_error(), message)
      end if
      call ieee_set_status(callers_state)

      succeeds = code == PERIX_OK
      if (present(figures)) figures = counted
      if (present(rectangles) .and. succeeds) call move_alloc(found, rectangles)
      if (present(errmsg) .and. .not. succeeds) errmsg = message
      if (present(stat)) then
         stat = code
      else if (.not. succeeds) then
         write (error_unit, "(2a)") "perix: ", message
         flush (error_unit)
         error stop 1
      end if
   end function

   ! Converts whichever array is given. Sets message if it will not do.
   subroutine to_reals(name, sides, values, message, plane, volume)
      character(*), intent(in) :: name
      integer, intent(in) :: sides(:)
      real(c_double), allocatable, intent(out) :: values(:, :, :)
      character(:), allocatable, intent(inout) :: message
      class(*), intent(in), optional :: plane(:, :), volume(:, :, :)

      if (present(plane)) then
         if (.not. has_shape(name, shape(plane), sides, message)) return
         allocate (values(sides(1), sides(2), 1), source=0.0_c_double)
         select type (plane)
         type is (logical); values(:, :, 1) = merge(1, 0, plane)
         type is (logical(c_bool)); values(:, :, 1) = merge(1, 0, plane)
         type is (integer(int8)); values(:, :, 1) = plane
         type is (integer(int16)); values(:, :, 1) = plane
         type is (integer(int32)); values(:, :, 1) = plane
         type is (integer(int64)); values(:, :, 1) = real(plane, c_double)
         type is (real(real32)); values(:, :, 1) = plane
         type is (real(real64)); values(:, :, 1) = plane
         class default; message = name//" must be logical, integer or real"
         end select
      else if (present(volume)) then
         if (.not. has_shape(name, shape(volume), sides, message)) return
         select type (volume)
         type is (logical); values = merge(1, 0, volume)
         type is (logical(c_bool)); values = merge(1, 0, volume)
         type is (integer(int8)); values = volume
         type is (integer(int16)); values = volume
         type is (integer(int32)); values = volume
         type is (integer(int64)); values = real(volume, c_double)
         type is (real(real32)); values = volume
         type is (real(real64)); values = volume
         class default; message = name//" must be logical, integer or real"
         end select
      end if
   end subroutine

   logical function has_shape(name, found, sides, message)
      character(*), intent(in) :: name
      integer, intent(in) :: found(:), sides(:)
      character(:), allocatable, intent(inout) :: message
      character(70) :: listed(2)

      has_shape = all(found == sides)
      if (has_shape) return
      write (listed(1), "(*(i0, :, ', '))") found
      write (listed(2), "(*(i0, :, ', '))") sides
      message = name//" has shape ("//trim(listed(1))//"), but labels has ("//trim(listed(2))//")"
   end function

   subroutine copy_text(address, text)
      type(c_ptr), intent(in) :: address
      character(:), allocatable, intent(out) :: text
      character(kind=c_char), pointer :: letters(:)

      call c_f_pointer(address, letters, [c_strlen(address)])
      allocate (character(size(letters)) :: text)
      text = transfer(letters, text)
   end subroutine

end module
