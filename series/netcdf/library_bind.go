//go:build ((linux && !android) || (darwin && !ios) || windows) && (amd64 || arm64)

package netcdf

import "github.com/ebitengine/purego"

// bind fills nc from the library with a name.
func bind(name string) error {
	symbol, err := openLibrary(name)
	if err != nil {
		return err
	}
	for name, function := range map[string]any{
		"strerror": &nc.strerror, "open": &nc.open, "create": &nc.create, "close": &nc.close, "enddef": &nc.enddef,
		"inq_nvars": &nc.inqNvars, "inq_dim": &nc.inqDim, "inq_varndims": &nc.inqVarndims, "inq_var": &nc.inqVar,
		"inq_var_chunking": &nc.inqVarChunking, "set_var_chunk_cache": &nc.setVarChunkCache, "inq_att": &nc.inqAtt,
		"get_att_text": &nc.getAttText, "get_att_string": &nc.getAttString, "get_att_double": &nc.getAttDouble,
		"get_var_text": &nc.getVarText, "get_var_string": &nc.getVarString, "get_vara_double": &nc.getVaraDouble,
		"free_string": &nc.freeString, "def_dim": &nc.defDim, "def_var": &nc.defVar,
		"put_att_text": &nc.putAttText, "put_att_double": &nc.putAttDouble,
		"put_var_text": &nc.putVarText, "put_var_double": &nc.putVarDouble,
	} {
		address, err := symbol("nc_" + name)
		if err != nil {
			return err
		}
		purego.RegisterFunc(function, address)
	}
	return nil
}
