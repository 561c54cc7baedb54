package netcdf

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"github.com/freshet-hydro/freshet/series"
)

// A dataset is the root group of an open file.
type dataset struct {
	id        int32
	global    *variable // holds the file's own attributes
	variables []*variable
	err       error // the first failure to read an attribute, which is then not merely absent
}

type dimension struct {
	name   string
	length int
}

type variable struct {
	file     *dataset
	id, kind int32
	name     string
	dims     []dimension
	texts    map[string]string // the attributes asked for so far
}

const maxRank = 32

// withFile opens a file for the length of a call, and names it in any fault.
func withFile(path string, use func(*dataset) error) (err error) {
	defer func() {
		if e, ok := errors.AsType[*series.Error](err); ok && e.File == "" {
			e.File = path
		}
	}()
	if err := checkFile(path); err != nil {
		return err
	}
	absolute, err := filepath.Abs(path) // which the library cannot take for a URL
	if err != nil {
		return err
	}
	d := &dataset{}
	if err := readFailure(nc.open(absolute, 0, &d.id), "it"); err != nil {
		return err
	}
	defer nc.close(d.id)
	if err = d.listVariables(); err == nil {
		err = use(d)
	}
	return cmp.Or(d.err, err)
}

// signature returns the first bytes of a file, and its size.
func signature(path string) (string, int64, error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", 0, err
	}
	if !info.Mode().IsRegular() {
		return "", 0, &series.Error{File: path, Cause: "this is not a regular file"}
	}
	f, err := os.Open(path)
	if err != nil {
		return "", 0, err
	}
	defer f.Close()
	head, err := io.ReadAll(io.LimitReader(f, 4))
	return string(head), info.Size(), err
}

func isClassic(head string) bool { return head == "CDF\x01" || head == "CDF\x02" || head == "CDF\x05" }

func isHDF5(head string) bool { return head == "\x89HDF" }

// Is reports whether a file begins as NetCDF does. It needs no library, and
// takes nothing from a pipe.
func Is(path string) bool {
	head, _, _ := signature(path)
	return isClassic(head) || isHDF5(head)
}

func checkFile(path string) error {
	head, size, err := signature(path)
	if err != nil {
		return err
	}
	if !isClassic(head) && !isHDF5(head) {
		return fault("", "this is not a NetCDF file")
	}
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	if isHDF5(head) {
		return checkHeaps(f, size)
	}
	return checkClassic(f, size)
}

func readFailure(status int32, what string) error {
	if status == 0 {
		return nil
	}
	return fault("", "the file may be damaged, cut short or still being written: %s cannot be read (%s)", what, nc.strerror(status))
}

func (d *dataset) listVariables() error {
	d.global = &variable{file: d, id: ncGlobal, texts: map[string]string{}}
	var count int32
	if err := readFailure(nc.inqNvars(d.id, &count), "its list of variables"); err != nil {
		return err
	}
	if count > maxSeries {
		return fault("", "the file has %d variables; the limit is %d", count, maxSeries)
	}
	name := make([]byte, 4*ncMaxName)
	for id := range count {
		v := &variable{file: d, id: id, texts: map[string]string{}}
		var rank int32
		if err := readFailure(nc.inqVarndims(d.id, id, &rank), "a variable"); err != nil {
			return err
		}
		if rank < 0 || rank > maxRank {
			return fault("", "a variable has %d dimensions; the limit is %d", rank, maxRank)
		}
		dims := make([]int32, maxRank)
		if err := readFailure(nc.inqVar(d.id, id, name, &v.kind, nil, dims, nil), "a variable"); err != nil {
			return err
		}
		v.name = untilZero(name)
		for _, id := range dims[:rank] {
			var length int
			if err := readFailure(nc.inqDim(d.id, id, name, &length), "a dimension"); err != nil {
				return err
			}
			if length < 0 || length > maxLength {
				return fault("", "dimension %q has the length %d; the limit is %d", untilZero(name), uint(length), maxLength)
			}
			v.dims = append(v.dims, dimension{untilZero(name), length})
		}
		d.variables = append(d.variables, v)
	}
	return nil
}

func untilZero(text []byte) string {
	text, _, _ = bytes.Cut(text, []byte{0})
	return strings.ToValidUTF8(strings.TrimSpace(string(text)), "\ufffd")
}

// takeStrings copies strings that the library allocated, and frees them.
func takeStrings(pointers []*byte) []string {
	texts := make([]string, len(pointers))
	for i, p := range pointers {
		n := 0
		for p != nil && *(*byte)(unsafe.Add(unsafe.Pointer(p), n)) != 0 {
			n++
		}
		texts[i] = untilZero(unsafe.Slice(p, n))
	}
	nc.freeString(len(pointers), pointers)
	clear(pointers)
	return texts
}

// find returns the first variable that passes a test, or nil.
func (d *dataset) find(test func(*variable) bool) *variable {
	if i := slices.IndexFunc(d.variables, test); i >= 0 {
		return d.variables[i]
	}
	return nil
}

func (d *dataset) named(name string) *variable {
	return d.find(func(v *variable) bool { return v.name == name })
}

func (v *variable) isNumeric() bool {
	return v.kind >= ncByte && v.kind <= ncUint64 && v.kind != ncChar
}

// along reports whether a variable has one number or text for each place on the dimensions.
func (v *variable) along(dims ...dimension) bool {
	if v.kind == ncChar && len(v.dims) > 0 {
		return slices.Equal(v.dims[:len(v.dims)-1], dims)
	}
	return slices.Equal(v.dims, dims) && (v.isNumeric() || v.kind == ncString)
}

func (v *variable) shape() []int {
	lengths := make([]int, len(v.dims))
	for i, dim := range v.dims {
		lengths[i] = dim.length
	}
	return lengths
}

// product multiplies lengths as floats, which cannot overflow.
func product(lengths []int) float64 {
	n := 1.0
	for _, length := range lengths {
		n *= float64(length)
	}
	return n
}

// attribute returns an attribute's type, and its text or its numbers.
func (v *variable) attribute(name string) (kind int32, text string, numbers []float64) {
	const absent = -43 // NC_ENOTATT
	var length int
	status := nc.inqAtt(v.file.id, v.id, name, &kind, &length)
	switch {
	case status == absent:
		return 0, "", nil
	case status != 0 || length == 0:
	case length < 0 || length > maxLength:
		v.file.err = fault("", "attribute %q of %q has the length %d; the limit is %d", name, v.name, uint(length), maxLength)
	case kind == ncChar:
		buffer := make([]byte, length)
		status = nc.getAttText(v.file.id, v.id, name, buffer)
		text = untilZero(buffer)
	case kind == ncString:
		pointers := make([]*byte, length)
		if status = nc.getAttString(v.file.id, v.id, name, pointers); status == 0 {
			text = strings.Join(takeStrings(pointers), " ")
		}
	case kind <= ncUint64:
		numbers = make([]float64, length)
		status = nc.getAttDouble(v.file.id, v.id, name, numbers)
	}
	v.file.err = cmp.Or(v.file.err, readFailure(status, "attribute "+name))
	return kind, text, numbers
}

func (v *variable) text(attribute string) string {
	text, known := v.texts[attribute]
	if !known {
		_, text, _ = v.attribute(attribute)
		v.texts[attribute] = text
	}
	return text
}

// numbers returns an attribute's numbers, even if they were written as text.
func (v *variable) numbers(attribute string) []float64 {
	_, text, numbers := v.attribute(attribute)
	return append(numbers, parseNumbers(strings.Fields(strings.ReplaceAll(text, ",", " ")))...)
}

func parseNumbers(words []string) (numbers []float64) {
	for _, word := range words {
		if n, err := strconv.ParseFloat(word, 64); err == nil {
			numbers = append(numbers, n)
		}
	}
	return numbers
}

func (v *variable) units() string { return cmp.Or(v.text("units"), v.text("unit"), v.text("Units")) }

// labels returns the values of a small variable as text.
func (v *variable) labels() ([]string, error) {
	if product(v.shape()) > maxText {
		return nil, fault("", "the labels in %q are beyond the limit of %d MB", v.name, maxText>>20)
	}
	n := int(product(v.shape()))
	var labels []string
	switch {
	case n == 0:
		return nil, fault("", "variable %q is empty", v.name)
	case v.kind == ncString:
		pointers := make([]*byte, n)
		if err := readFailure(nc.getVarString(v.file.id, v.id, pointers), v.name); err != nil {
			return nil, err
		}
		return takeStrings(pointers), nil
	case v.kind == ncChar:
		text := make([]byte, n)
		err := readFailure(nc.getVarText(v.file.id, v.id, text), v.name)
		for label := range slices.Chunk(text, v.dims[len(v.dims)-1].length) {
			labels = append(labels, untilZero(label))
		}
		return labels, err
	}
	values, err := v.values()
	bits := 64
	if v.kind == ncFloat {
		bits = 32
	}
	for _, value := range values {
		labels = append(labels, strconv.FormatFloat(value, 'f', -1, bits))
	}
	return labels, err
}
