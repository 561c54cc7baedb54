package series_test

import (
	"archive/zip"
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/series"
)

const plainTable, plainShown = "date,flow_m3s\n2024-01-01,1\n2024-01-02,2\n", "2024-01-01; flow_m3s|m3/s|flow [1 2]"

func gzipped(text string) string {
	var out strings.Builder
	w := gzip.NewWriter(&out)
	must(io.WriteString(w, text))
	must(0, w.Close())
	return out.String()
}

// zipped takes the name and the text of each file.
func zipped(files ...string) string {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for i := 0; i < len(files); i += 2 {
		header := &zip.FileHeader{Name: files[i]}
		if len(files[i+1]) > 10_000 { // it is slow to start
			header.Method = zip.Deflate
		}
		must(io.WriteString(must(w.CreateHeader(header)), files[i+1]))
	}
	must(0, w.Close())
	return out.String()
}

const sharedTexts = `<sst count="2"><si><t>date</t></si><si><t>flow_m3s</t></si></sst>`

// workbook takes the name and the rows of each sheet. Style 1 is a date.
func workbook(properties string, sheets ...string) string {
	return workbookWith(sharedTexts, properties, sheets...)
}

func workbookWith(texts, properties string, sheets ...string) string {
	files := []string{"xl/sharedStrings.xml", texts, "xl/styles.xml", `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`}
	var list, links string
	for i := 0; i < len(sheets); i += 2 {
		list += fmt.Sprintf(`<sheet name="%s" r:id="r%d"/>`, sheets[i], i)
		links += fmt.Sprintf(`<Relationship Id="r%d" Target="worksheets/%d.xml"/>`, i, i)
		files = append(files, fmt.Sprintf("xl/worksheets/%d.xml", i), "<worksheet><sheetData>"+sheets[i+1]+"</sheetData></worksheet>")
	}
	return zipped(append(files, "xl/_rels/workbook.xml.rels", "<Relationships>"+links+"</Relationships>", "xl/workbook.xml",
		`<workbook xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><workbookPr `+properties+`/><sheets>`+list+"</sheets></workbook>")...)
}

const headerRow = `<row r="1"><c r="A1" t="s"><v>0</v></c><c r="C1" t="s"><v>1</v></c></row>`

func datedRow(number int, serial, value float64) string {
	return fmt.Sprintf(`<row r="%d"><c r="A%[1]d" s="1"><v>%.12f</v></c><c r="C%[1]d"><v>%[3]g</v></c></row>`, number, serial, value)
}

func dayRows(first float64, values ...float64) string {
	rows := headerRow
	for i, v := range values {
		rows += datedRow(i+2, first+float64(i), v)
	}
	return rows
}

// readBothWays reads from a stream and from disk, which must agree.
func readBothWays(t *testing.T, data string, settings series.Settings) (*series.Table, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data")
	must(0, os.WriteFile(path, []byte(data), 0o644))
	got, err := read(data, settings)
	if other, otherErr := series.ReadFile(path, settings); (err == nil) != (otherErr == nil) || err == nil && show(got) != show(other) {
		t.Errorf("from a stream %v, %v; from disk %v, %v", got, err, other, otherErr)
	}
	return got, err
}

func TestPackedTables(t *testing.T) {
	const remark = `<row r="1"><c r="A1" t="inlineStr"><is><t>Synthetic, "made up"</t></is></c></row>`
	for _, c := range []struct{ data, sheet, want string }{
		{gzipped(plainTable), "", plainShown},
		{zipped("data/", "", "data/a.csv", plainTable, "__MACOSX/data/._a.csv", "x", "README.txt", "words"), "", plainShown},
		{zipped("a.csv", "date,x\n", "b.csv", plainTable), "b.csv", plainShown},
		{workbook("", "about", remark, "2023", dayRows(45291, 7), "2024", dayRows(45292, 1, 2)), "", "2023-12-31; flow_m3s|m3/s|flow [7 1 2]"},
		{workbook("", "a", dayRows(45292, 5, 6), "b", dayRows(45292, 1, 2)), "B", plainShown},
		{workbook(`date1904="1"`, "a", dayRows(45292-1462, 1, 2)), "", plainShown},
		{workbook("", "a", headerRow+datedRow(2, 45292, 1)+datedRow(3, 45292+1.0/24, 2)+datedRow(4, 45292+2.0/24, 3)), "", "2024-01-01 by 1h0m0s; flow_m3s|m3/s|flow [1 2 3]"},
	} {
		got, err := readBothWays(t, c.data, series.Settings{Sheet: c.sheet})
		wantTable(t, got, err, c.want)
	}
	wantNotes(t, table(workbook("", "about", remark, "Dec 2023", dayRows(45291, 7), "2024-01", dayRows(45292, 1))), `"2024-01" are joined`, `on the sheets "about"`)
	wantNotes(t, table(workbook("", "gauge 1", dayRows(45291, 7), "gauge 2", dayRows(45292, 1))), `Warning: The sheets "gauge 1", "gauge 2"`)
	unformatted := workbook("", "2023", dayRows(45291, 7), "2024", strings.ReplaceAll(dayRows(45292, 1), ` s="1"`, ""))
	_, err := read(unformatted, series.Settings{})
	wantError(t, err, `in "2024"`, "Settings.Dates")
	got, err := read(unformatted, series.Settings{Dates: series.SerialDates})
	wantTable(t, got, err, "2023-12-31; flow_m3s|m3/s|flow [7 1]")
	if sheet := must(series.ReadSheet(strings.NewReader(workbook("", "a", dayRows(45292, 1, 2))), series.Settings{})); must(sheet.Floats("flow"))[1] != 2 {
		t.Error("the sheet has other values")
	}
}

func TestFaultyPacking(t *testing.T) {
	long := gzipped(plainTable + strings.Repeat("# a comment\n", 1000))
	for _, c := range [][2]string{
		{long[:len(long)-6], "cut off"},
		{gzipped(gzipped(plainTable)), "packed twice"},
		{zipped("a.csv", plainTable, "b.csv", plainTable), `any of "a.csv", "b.csv"; settle it with Settings.Sheet`},
		{workbook("", "a", dayRows(45292, 5), "b", dayRows(45292, 1)), "Settings.Sheet"},
		{workbook("", "a", dayRows(45292, 5), "b", headerRow+datedRow(5, 45293, 1)+datedRow(9, 45293, 2)), `line 9: in "b", the time`},
		{workbook("", "a", dayRows(45292, 5)+"</broken>"+datedRow(3, 45293, 1)), "cannot be read"},
		{workbook("", "a", `<row r="1"><c r="A1" t="s"><v>-1</v></c></row>`), "points to no text"},
		{workbook("", "a", `<row r="1"><c r="ZZZZZZ1"><v>1</v></c></row>`), "no places"},
		{workbook("", "a", datedRow(2_000_000_000, 45292, 1)), "limit"},
		{workbook("", "a", datedRow(1_000_000, 45292, 1)+`<row><c r="XFD1"><v>1</v></c></row>`), "limit"},
		{workbookWith(`<sst count="99999999999"/>`, "", "a", ""), "limit"},
	} {
		_, err := readBothWays(t, c[0], series.Settings{})
		wantError(t, err, c[1])
	}
}

func TestASmallFileCannotUnpackToAHugeOne(t *testing.T) {
	padding := strings.Repeat(strings.Repeat(" ", 1<<14)+"\n", 1100)
	for _, data := range []string{gzipped(plainTable + padding), zipped("a.csv", plainTable+padding), workbook("", "a", padding)} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := readBothWays(t, data, series.Settings{})
		runtime.ReadMemStats(&after)
		wantError(t, err, "unpacks to more than the limit")
		if used := after.TotalAlloc - before.TotalAlloc; used > 15<<20 {
			t.Errorf("refusing took %d bytes", used)
		}
	}
}

// The expected figures are openpyxl's.
func TestAWorkbookWithASheetForEachYear(t *testing.T) {
	s := must(series.ReadFile(records.Path(t, "data/xlsx/sihl.xlsx"), series.Settings{})).Summarize()
	if len(s) != 1 || stamp(s[0].First) != "2000-01-01" || stamp(s[0].Last) != "2023-10-30" || s[0].Values != 1466 ||
		s[0].Values+s[0].Missing != 8704 || math.Abs(s[0].Sum-10233.11) > 1e-8 {
		t.Errorf("got %+v", s)
	}
}
