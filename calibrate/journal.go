package calibrate

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"
)

const (
	journalFormat  = "freshet calibration journal"
	journalVersion = 1
	advice         = "; remove it or name another file"

	// A killed process loses nothing that it wrote; this bounds what a power cut can lose.
	journalSyncEvery = 5 * time.Second
)

// A journal remembers the function's values on disk, by x. A search that resumes
// starts from the beginning and finds its trials already answered, so no method
// has state to save, and the order in which trials finished does not matter.
//
// The file is only ever appended to: a header line, then a line for each trial.
// A line that was torn by a crash fails its checksum and is passed over.
type journal struct {
	known map[string]Trial // the successes that the file held when it was opened; only read afterwards
	best  Trial            // the best of those that the problem allows; its X is nil if there are none
	salt  uint32           // the header's checksum, which ties each line to its problem

	mu     sync.Mutex
	file   *os.File
	synced time.Time
	err    error // the first failure to write
}

type journalHeader struct {
	Format  string         `json:"format"`
	Version int            `json:"version"`
	ID      string         `json:"id_sha256"`
	Params  []journalParam `json:"params"`
	Start   []float64      `json:"start,omitempty"`
}

// journalParam is apart from Param so that a field added to Param cannot change the format
// unnoticed. It lacks Integer, which like a constraint changes the points asked for but no loss.
type journalParam struct {
	Name string  `json:"name"`
	Min  float64 `json:"min"`
	Max  float64 `json:"max"`
	Log  bool    `json:"log"`
}

type journalEntry struct {
	X     []float64 `json:"x"`
	Loss  *float64  `json:"loss,omitempty"` // nil if the trial failed
	Error string    `json:"error,omitempty"`
}

// headerLine returns the first line of the problem's journal, without its line feed.
func headerLine(problem Problem) ([]byte, error) {
	header := journalHeader{
		Format: journalFormat, Version: journalVersion,
		ID: fmt.Sprintf("%x", sha256.Sum256([]byte(problem.ID))), Start: problem.Start,
	}
	for _, p := range problem.Params {
		header.Params = append(header.Params, journalParam{p.Name, p.Min, p.Max, p.Log})
	}
	return json.Marshal(header)
}

// openJournal opens or creates the file. It leaves a file that it refuses untouched.
func openJournal(ctx context.Context, path string, problem Problem) (*journal, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	header, err := headerLine(problem)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return nil, err
	}
	j := &journal{known: map[string]Trial{}, salt: crc32.ChecksumIEEE(header), file: file, synced: time.Now()}
	missing, err := j.load(bufio.NewReader(file), header, problem)
	if err == nil && j.best.X != nil {
		err = j.verify(ctx, problem)
		err = cmp.Or(ctx.Err(), err) // a run that was interrupted proves nothing
	}
	if err == nil {
		_, err = file.Write(missing)
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	return j, nil
}

// load reads the trials, and returns what must be appended to end the last line.
func (j *journal) load(r *bufio.Reader, header []byte, problem Problem) (missing []byte, err error) {
	line, err := r.ReadBytes('\n')
	switch {
	case err == io.EOF && bytes.HasPrefix(header, line): // new, or torn within the header
		return slices.Concat(header[len(line):], []byte("\n")), nil
	case err != nil && err != io.EOF:
		return nil, err
	}
	if err := compareHeaders(line, header); err != nil {
		return nil, err
	}
	for err == nil {
		line, err = r.ReadBytes('\n')
		if trial, ok := j.decode(line); ok {
			j.known[key(trial.X)] = trial
			if (j.best.X == nil || trial.Loss < j.best.Loss) && problem.allows(trial.X) {
				j.best = trial
			}
		}
	}
	if err != io.EOF {
		return nil, err
	}
	if len(line) > 0 {
		missing = []byte("\n")
	}
	return missing, nil
}

// compareHeaders says why the header that was found is not the one wanted.
func compareHeaders(foundLine, wantLine []byte) error {
	var found, want journalHeader
	if err := json.Unmarshal(wantLine, &want); err != nil {
		return err
	}
	// A newer header may not fit our types, yet still yields its format and version.
	err := json.Unmarshal(bytes.TrimPrefix(foundLine, []byte("\uFEFF")), &found)
	switch {
	case found.Format == journalFormat && found.Version > journalVersion:
		return fmt.Errorf("it has version %d, and this release reads up to version %d", found.Version, journalVersion)
	case err != nil || found.Format != journalFormat || found.Version < 1:
		return errors.New("its first line is not the header of a calibration journal" + advice)
	}
	var difference string
	switch {
	case len(found.Params) != len(want.Params):
		difference = fmt.Sprintf("it has %d parameters, not %d", len(found.Params), len(want.Params))
	case !slices.Equal(found.Params, want.Params):
		i := 0
		for found.Params[i] == want.Params[i] {
			i++
		}
		difference = fmt.Sprintf("its parameter %d is %+v, not %+v", i, found.Params[i], want.Params[i])
	case found.ID != want.ID:
		difference = "its ID differs, so the model or the data have changed"
	case !slices.Equal(found.Start, want.Start):
		difference = fmt.Sprintf("it starts from %v, not %v", found.Start, want.Start)
	default:
		return nil
	}
	return errors.New("it belongs to a different problem: " + difference + advice)
}

// verify repeats the best recorded trial, since no header can tell whether the
// function has changed. It allows for the rounding of another machine.
func (j *journal) verify(ctx context.Context, problem Problem) error {
	loss, err := problem.lossAt(ctx, j.best.X)
	if loss == j.best.Loss || math.Abs(loss-j.best.Loss) <= 1e-9*min(math.Abs(loss), math.Abs(j.best.Loss)) {
		return nil
	}
	if err != nil {
		return fmt.Errorf("its best trial, at %v, now fails: %w", j.best.X, err)
	}
	return fmt.Errorf("it belongs to a different problem: its best trial, at %v, had the loss %g and now has %g%s",
		j.best.X, j.best.Loss, loss, advice)
}

func (j *journal) checksum(entry []byte) string {
	return fmt.Sprintf("%08x", crc32.Update(j.salt, crc32.IEEETable, entry))
}

// decode passes over a failed trial, as it does a torn one: neither says what the loss is.
func (j *journal) decode(line []byte) (_ Trial, ok bool) {
	sum, body, _ := bytes.Cut(bytes.TrimSpace(line), []byte(" "))
	var entry journalEntry
	if string(sum) != j.checksum(body) || json.Unmarshal(body, &entry) != nil || entry.Loss == nil {
		return Trial{}, false
	}
	return Trial{X: entry.X, Loss: *entry.Loss}, true
}

// key identifies x by its bits.
func key(x []float64) string {
	bits := make([]byte, 0, 8*len(x))
	for _, v := range x {
		bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(v))
	}
	return string(bits)
}

// recall returns the trial at x, if an earlier search finished it.
func (j *journal) recall(x []float64) (Trial, bool) {
	trial, ok := j.known[key(x)]
	trial.X = x
	return trial, ok
}

// add appends a finished trial with a single write. It is safe for concurrent use.
func (j *journal) add(trial Trial) {
	entry := journalEntry{X: trial.X, Loss: &trial.Loss}
	if trial.Err != nil {
		entry = journalEntry{X: trial.X, Error: trial.Err.Error()}
	}
	body, err := json.Marshal(entry)

	j.mu.Lock()
	defer j.mu.Unlock()
	if j.err != nil {
		return
	}
	if err == nil {
		_, err = fmt.Fprintf(j.file, "%s %s\n", j.checksum(body), body)
	}
	if err == nil && time.Since(j.synced) > journalSyncEvery {
		err, j.synced = j.file.Sync(), time.Now()
	}
	if err != nil {
		j.err = fmt.Errorf("journal: %w", err)
	}
}

func (j *journal) close() error {
	if err := errors.Join(j.file.Sync(), j.file.Close()); err != nil {
		return fmt.Errorf("journal: %w", err)
	}
	return nil
}
