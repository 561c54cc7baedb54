package unpack

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/thedatashed/xlsxreader"
)

// Limits on a workbook.
const (
	maxWorkbook = 512 << 20 // bytes of XML
	maxHeld     = 32 << 20  // bytes in a part other than a sheet, which is held in memory
	maxToken    = 1 << 20   // bytes in a tag or a text, and in a row
	maxCSV      = 128 << 20 // bytes in all sheets as CSV
	maxDepth    = 100       // of XML elements

	maxRow, maxColumn = 1 << 20, 1 << 14 // Excel's own
)

// A workbook turns sheets into CSV.
type workbook struct {
	file     *xlsxreader.XlsxFile
	from1904 bool // dates count from 1904, as on old Macs
	written  int  // bytes of CSV
}

func sheets(archive *zip.Reader, size uint64) ([]Part, error) {
	var w workbook
	total := uint64(0)
	for _, f := range archive.File {
		total += min(f.UncompressedSize64, maxText)
	}
	if err := checkSize(total, size, maxWorkbook); err != nil {
		return nil, err
	}
	// Package xlsxreader sees only the parts that have been vetted.
	var vetted []*zip.File
	for _, f := range archive.File {
		if folder := path.Dir(f.Name); folder == "xl" && path.Ext(f.Name) == ".xml" || folder == "xl/_rels" || strings.HasSuffix(folder, "sheets") {
			if err := w.vet(f); err != nil {
				return nil, err
			}
			vetted = append(vetted, f)
		}
	}
	var err error
	if w.file, err = xlsxreader.NewReaderZip(&zip.Reader{File: vetted}); err != nil {
		return nil, unreadable(err)
	}
	var parts []Part
	for _, name := range w.file.Sheets {
		parts = append(parts, Part{Name: name, Sheet: true, Open: func() (io.Reader, error) { return w.csv(name) }})
	}
	if parts == nil || len(parts) > len(vetted) {
		return nil, unreadable(errors.New("its list of sheets is wrong"))
	}
	return parts, nil
}

func unreadable(err error) error {
	return errorf("the Excel workbook cannot be read (%.200s); open it in a spreadsheet and save the sheet as CSV", err.Error())
}

// vet refuses what package xlsxreader would not: it ends a sheet in silence at
// a fault in the XML, allocates any count of strings that a file claims, and
// panics at a negative index.
func (w *workbook) vet(f *zip.File) error {
	if !strings.HasSuffix(path.Dir(f.Name), "sheets") && f.UncompressedSize64 > maxHeld {
		return unreadable(errors.New(f.Name + " is larger than the limit of 32 MB"))
	}
	text, err := f.Open()
	if err != nil {
		return unreadable(err)
	}
	defer text.Close()
	allowed := &io.LimitedReader{R: text, N: maxToken}
	decoder := xml.NewDecoder(allowed)
	for depth, inRow, isString := 0, 0, false; ; {
		token, err := decoder.Token()
		switch {
		case allowed.N == 0 || depth > maxDepth:
			return unreadable(errors.New("a row or a text is beyond the limit of 1 MB, or nested too deeply"))
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return unreadable(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if depth++; token.Name.Local == "row" && inRow == 0 {
				inRow = depth
			}
			isString = isString && token.Name.Local != "c"
			for _, a := range token.Attr {
				switch name := a.Name.Local; {
				case name == "t" && token.Name.Local == "c":
					isString = isString || a.Value == "s"
				case name == "date1904":
					w.from1904 = a.Value == "1" || a.Value == "true"
				case name == "count" && depth == 1:
					if n, _ := strconv.Atoi(a.Value); n < 0 || n > maxHeld/4 {
						return unreadable(errors.New("its count of texts is beyond the limit"))
					}
				}
			}
		case xml.EndElement:
			if depth--; depth < inRow {
				inRow, isString = 0, false
			}
		case xml.CharData:
			if isString && bytes.HasPrefix(token, []byte("-")) {
				return unreadable(errors.New("a cell points to no text"))
			}
		}
		if inRow == 0 {
			allowed.N = maxToken
		}
	}
}

// csv writes a sheet with a line for each row, so that errors name the row, and
// with every line as wide as the widest.
func (w *workbook) csv(name string) (io.Reader, error) {
	var sheet sheetText
	var err error
	for row := range w.file.ReadRows(name) { // to the end, or its goroutine would never finish
		if err == nil {
			err = sheet.add(row, w)
		}
	}
	if err != nil {
		return nil, unreadable(err)
	}
	return sheet.finish(), nil
}

type sheetText struct {
	text   []byte
	rows   []rowEnd
	width  int
	number int // of the last row

	// A time is stored in days, and package xlsxreader cuts it to the second, so
	// 09:00 may come as 08:59:59. These are the places of such times in the text.
	shortTimes []int
	roundTimes bool // some time is on the minute, so they are not meant as written
}

type rowEnd struct{ at, width int }

func (s *sheetText) add(row xlsxreader.Row, w *workbook) error {
	if row.Error != nil {
		return row.Error
	}
	if row.Index > maxRow {
		return errors.New("a row's number is beyond the limit")
	}
	for s.number++; s.number < row.Index; s.number++ {
		s.rows = append(s.rows, rowEnd{at: len(s.text)})
		w.written += 16
	}
	start, column := len(s.text), 0
	for i, cell := range row.Cells {
		at := cell.ColumnIndex()
		if cell.Column == "" || len(cell.Column) > 3 || at >= maxColumn || i > 0 && at <= column {
			return errors.New("the cells of row " + strconv.Itoa(s.number) + " have no places, or are out of order")
		}
		s.text, column = append(s.text, strings.Repeat(",", at-column)...), at
		if s.addCell(cell, w.from1904); w.written+len(s.text)-start > maxCSV {
			break
		}
	}
	// Every row will be padded to the widest.
	w.written += len(s.text) - start + 16 + max(0, s.width-column) + max(0, column+1-s.width)*len(s.rows)
	s.rows, s.width = append(s.rows, rowEnd{len(s.text), column + 1}), max(s.width, column+1)
	if w.written > maxCSV {
		return errors.New("its sheets hold more than the limit of 128 MB")
	}
	return nil
}

var quoted = strings.NewReplacer(`"`, `""`, "\n", " ", "\r", " ")

func (s *sheetText) addCell(cell xlsxreader.Cell, from1904 bool) {
	at, err := time.Time{}, errors.ErrUnsupported
	if cell.Type == xlsxreader.TypeDateTime {
		if at, err = time.Parse(time.RFC3339, cell.Value); err != nil {
			at, err = time.Parse(time.DateOnly, cell.Value)
		}
	}
	switch {
	case err != nil && strings.ContainsAny(cell.Value, "\",;|\t\r\n"):
		s.text = append(append(append(s.text, '"'), quoted.Replace(cell.Value)...), '"')
		return
	case err != nil:
		s.text = append(s.text, cell.Value...)
		return
	case at.Year() == 1899 && at.YearDay() >= 364: // a time of day alone, up to 24:00
		if at.Second() == 59 {
			at = at.Add(time.Second)
		}
		if s.text = at.AppendFormat(s.text, time.TimeOnly); at.Day() == 31 {
			copy(s.text[len(s.text)-len(time.TimeOnly):], strconv.Itoa(24+at.Hour()))
		}
		return
	case from1904:
		at = at.AddDate(0, 0, 1462)
	}
	if s.roundTimes = s.roundTimes || at.Second() == 0; at.Second() == 59 && at.Year() < 9999 {
		s.shortTimes = append(s.shortTimes, len(s.text))
	}
	s.text = at.AppendFormat(s.text, time.DateTime)
}

func (s *sheetText) finish() io.Reader {
	for _, i := range s.shortTimes {
		cell := s.text[i:][:len(time.DateTime)]
		if at, err := time.Parse(time.DateTime, string(cell)); err == nil && s.roundTimes {
			copy(cell, at.Add(time.Second).Format(time.DateTime))
		}
	}
	var out bytes.Buffer
	out.WriteString("\ufeff") // so that an encoding given for other files is not applied
	from, padding := 0, strings.Repeat(",", s.width)
	for _, row := range s.rows {
		if out.Write(s.text[from:row.at]); row.width > 0 {
			out.WriteString(padding[row.width:])
		}
		out.WriteByte('\n')
		from = row.at
	}
	return &out
}
