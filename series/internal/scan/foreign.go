package scan

import "bytes"

const (
	saveAsCSV = "open it in a spreadsheet and save the sheet as CSV"
	useNetCDF = "package series/netcdf reads it, unpacked, from a file"
	askForCSV = "download it again as CSV, which USGS serves at api.waterdata.usgs.gov with f=csv"
)

// binaryAdvice says how to get a readable file from a known binary format.
func binaryAdvice(head []byte) string {
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case starts("PK\x03\x04"), starts("\x1f\x8b"):
		return "this is packed twice over; unpack it first"
	case starts("\xd0\xcf\x11\xe0"):
		return "this is an Excel workbook (xls, or one with a password), which is not read; " + saveAsCSV
	case starts("CDF\x01"), starts("CDF\x02"), starts("CDF\x05"):
		return "this is NetCDF; " + useNetCDF
	case starts("\x89HDF"):
		return "this is NetCDF-4 or HDF5; if it is NetCDF, " + useNetCDF
	case starts("SQLite format 3"):
		return "this is an SQLite database, such as HYDAT, which is not read; export the station's series as CSV"
	case starts("PAR1\x15"):
		return "this is Parquet, which is not read; export it as CSV, for example with pandas' to_csv()"
	case starts("%PDF-"):
		return "this is a PDF document, which is not read; download the data as CSV"
	}
	return ""
}

// textAdvice does the same for text that is not a table.
func textAdvice(head []byte) string {
	head = bytes.ToLower(bytes.TrimLeft(head, "\ufeff \t\r\n"))
	starts := func(text string) bool { return bytes.HasPrefix(head, []byte(text)) }
	has := func(text string) bool { return bytes.Contains(head, []byte(text)) }
	compact := bytes.Join(bytes.Fields(head), nil)
	isJSON := bytes.HasPrefix(compact, []byte(`{"`)) || bytes.HasPrefix(compact, []byte(`[{`))
	switch {
	case has("\x00"):
		return "this is not a text file; export the data as CSV"
	case starts("<") && has("waterml"):
		return "this is WaterML, which is not read; " + askForCSV
	case starts("<!doctype html"), starts("<html"):
		return "this is a web page (HTML), not data; download the data itself as CSV"
	case starts("<?xml"):
		return "this is XML, which is not read; export the data as CSV"
	case isJSON && has("waterml"):
		return "this is WaterML as JSON, which is not read; " + askForCSV
	case isJSON:
		return "this is JSON, which is not read; ask for CSV, which USGS and GeoMet serve with f=csv"
	case starts("version https://git-lfs"):
		return "this is a Git LFS pointer, not the data; fetch the file with git lfs pull"
	}
	return ""
}
