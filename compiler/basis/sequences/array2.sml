structure Array2 :> ARRAY2 =
struct
  open Index

  (* Rows lie one after another. The type is a record, not a datatype, so that it admits equality
     whatever the elements are, as a one-dimensional array does. The library's sealing keeps that. *)
  datatype shape = Shape of {rows : int64, columns : int64}
  type 'a array = {shape : shape, elements : 'a array}
  type 'a region = {base : 'a array, row : int, col : int, nrows : int option, ncols : int option}
  datatype traversal = RowMajor | ColMajor

  fun rows ({shape = Shape {rows, ...}, ...} : 'a array) = rows
  fun columns ({shape = Shape {columns, ...}, ...} : 'a array) = columns
  fun offset (array, r, c) = r * columns array + c
  fun get (array : 'a array, r, c) = RawArray.sub (#elements array, offset (array, r, c))
  fun set (array : 'a array, r, c, x) = RawArray.update (#elements array, offset (array, r, c), x)

  fun new (rows, columns) : 'a array =
    let val (rows, columns) = (checkLength (fromInt rows), checkLength (fromInt columns))
    in
      if columns > 0 andalso rows > quot (maxLength, columns) then raise Size
      else {shape = Shape {rows = rows, columns = columns}, elements = RawArray.new (rows * columns)}
    end

  fun nRows array = toInt (rows array)
  fun nCols array = toInt (columns array)
  fun dimensions array = (nRows array, nCols array)
  fun sub (array, r, c) = get (array, checkBelow (r, rows array), checkBelow (c, columns array))
  fun update (array, r, c, x) = set (array, checkBelow (r, rows array), checkBelow (c, columns array), x)

  fun row (array : 'a array, r) =
    RawArray.extract (#elements array, offset (array, checkBelow (r, rows array), 0), columns array)

  fun column (array, c) =
    let val c = checkBelow (c, columns array)
    in RawVector.tabulate (rows array, fn r => get (array, r, c)) end

  fun whole array = {base = array, row = toInt 0, col = toInt 0, nrows = NONE, ncols = NONE}

  (* The first row and the one after the last, then the same for the columns. *)
  fun bounds ({base, row, col, nrows, ncols} : 'a region) =
    let
      fun range (start, count, limit) =
        let val start = checkAtMost (start, limit)
        in (start, case count of NONE => limit | SOME count => start + checkAtMost (count, limit - start)) end
    in (range (row, nrows, rows base), range (col, ncols, columns base)) end

  fun foldPositions traversal f initial region =
    let
      val byRows = traversal = RowMajor
      val (rowRange, columnRange) = bounds region
      val ((outerStart, outerStop), (innerStart, innerStop)) =
        if byRows then (rowRange, columnRange) else (columnRange, rowRange)
      fun inner (i, j, result) =
        if j < innerStop then inner (i, j + 1, f (if byRows then (i, j, result) else (j, i, result)))
        else result
      fun outer (i, result) = if i < outerStop then outer (i + 1, inner (i, innerStart, result)) else result
    in if innerStart = innerStop then initial else outer (outerStart, initial) end

  fun foldi traversal f initial (region : 'a region) =
    foldPositions traversal (fn (r, c, result) => f (toInt r, toInt c, get (#base region, r, c), result))
      initial region

  fun modifyi traversal f (region as {base, ...} : 'a region) =
    foldPositions traversal (fn (r, c, ()) => set (base, r, c, f (toInt r, toInt c, get (base, r, c))))
      () region

  fun fold traversal f initial array =
    foldi traversal (fn (_, _, x, result) => f (x, result)) initial (whole array)
  fun appi traversal f region = foldi traversal (fn (r, c, x, ()) => f (r, c, x)) () region
  fun app traversal f array = appi traversal (fn (_, _, x) => f x) (whole array)
  fun modify traversal f array = modifyi traversal (fn (_, _, x) => f x) (whole array)

  (* For a function that may return twice, and must then leave an earlier result alone. *)
  fun tabulateByList traversal (rows, columns, f) =
    let
      fun gather (r, c, entries) = (r, c, f (toInt r, toInt c)) :: entries
      val entries = foldPositions traversal gather [] (whole (new (rows, columns) : unit array))
      val array = new (rows, columns)
    in List.app (fn (r, c, x) => set (array, r, c, x)) entries; array end

  fun tabulate traversal (rows, columns, f) =
    if resumesTwice () then tabulateByList traversal (rows, columns, f)
    else let val array = new (rows, columns)
         in foldPositions traversal (fn (r, c, ()) => set (array, r, c, f (toInt r, toInt c))) () (whole array); array end

  fun array (rows, columns, x) =
    let val array as {elements, ...} = new (rows, columns)
    in for (0, RawArray.length elements) (fn i => RawArray.update (elements, i, x)); array end

  fun fromList lists =
    let
      val width = case lists of [] => toInt 0 | first :: _ => List.length first
      val () = if List.all (fn list => List.length list = width) lists then () else raise Size
      val array as {elements, ...} = new (List.length lists, width)
      fun put (x, i) = (RawArray.update (elements, i, x); i + 1)
    in ignore (List.foldl (fn (list, i) => List.foldl put i list) 0 lists); array end

  fun copy {src : 'a region, dst : 'a array, dst_row, dst_col} =
    let
      val ((top, bottom), (left, right)) = bounds src
      val (height, width) = (bottom - top, right - left)
      val ((dstTop, _), (dstLeft, _)) =
        bounds {base = dst, row = dst_row, col = dst_col,
                nrows = SOME (toInt height), ncols = SOME (toInt width)}
      fun copyRow i =
        RawArray.copy (#elements dst, offset (dst, dstTop + i, dstLeft),
                       #elements (#base src), offset (#base src, top + i, left), width)
    in
      (* Within one array, a row must be read before it is overwritten. *)
      for (0, height) (fn i => copyRow (if dstTop <= top then i else height - 1 - i))
    end
end
