package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet/examples/internal/record"
	"github.com/freshet-hydro/freshet/model"
)

func syntheticBench(t *testing.T) *bench {
	basin, err := new(record.Source).Load()
	if err != nil {
		t.Fatal(err)
	}
	basin.Weather, basin.Flow = basin.Weather[:1100], basin.Flow[:1100]
	b, err := newBench(basin)
	if err != nil {
		t.Fatal(err)
	}
	b.first, b.out = b.subjects[0], t.TempDir()
	return b
}

func send(b *bench, path string, req request) *httptest.ResponseRecorder {
	body, _ := json.Marshal(req)
	response := httptest.NewRecorder()
	b.handler().ServeHTTP(response, httptest.NewRequest("POST", "http://localhost"+path, bytes.NewReader(body)))
	return response
}

func post[Answer any](t *testing.T, b *bench, path string, req request) (answer Answer) {
	t.Helper()
	response := send(b, path, req)
	if err := json.Unmarshal(response.Body.Bytes(), &answer); err != nil {
		t.Fatalf("%s of %s: %s", path, req.Model, response.Body)
	}
	return answer
}

func valuesOf(params []model.Param) (values []float64) {
	for _, p := range params {
		values = append(values, p.Value)
	}
	return values
}

func startOf(t *testing.T, b *bench, name string) request {
	s, err := b.named(name)
	if err != nil {
		t.Fatal(err)
	}
	params, _ := model.Params(s.start)
	return request{Model: name, Values: valuesOf(params), From: 365, To: 730}
}

func TestEveryModelRedrawsAndSaves(t *testing.T) {
	b := syntheticBench(t)
	for _, s := range b.subjects {
		req := startOf(t, b, s.name)
		before := post[drawing](t, b, "/run", req)
		first := post[string](t, b, "/save", req)
		params, _ := model.Params(s.start)
		for i, p := range params {
			if v := p.Value * 1.02; v >= p.Min && v <= p.Max {
				req.Values[i] = v
			}
		}
		if after := post[drawing](t, b, "/run", req); after.SVG == before.SVG || cmp.Equal(after.Scores, before.Scores) {
			t.Errorf("%s: moving the sliders changed nothing", s.name)
		}

		second := post[string](t, b, "/save", req)
		saved, _ := os.ReadFile(second)
		restored := model.Clone(s.start)
		if err := model.Restore(restored, saved); err != nil || first == second {
			t.Fatalf("%s: saved to %s and then %s, error %v", s.name, first, second, err)
		}
		params, _ = model.Params(restored)
		if diff := cmp.Diff(req.Values, valuesOf(params)); diff != "" {
			t.Errorf("%s:\n%s", s.name, diff)
		}
	}
}

func TestCalibrateFitsTheSyntheticBasin(t *testing.T) {
	if testing.Short() {
		t.Skip("calibrates models")
	}
	b := syntheticBench(t)
	for _, name := range []string{"gr4j", "redriver"} {
		req := startOf(t, b, name)
		req.Values = post[[]float64](t, b, "/calibrate", req)
		if nse, _ := strconv.ParseFloat(post[drawing](t, b, "/run", req).Scores[0][2], 64); nse < 0.7 {
			t.Errorf("%s reached an NSE of %g", name, nse)
		}
	}
}

func TestBadRequestsAreExplained(t *testing.T) {
	b := syntheticBench(t)
	good := startOf(t, b, "gr4j")
	for want, req := range map[string]request{
		"no model called":     {Model: "../x"},
		"reload the page":     {Model: "gr4j"},
		"is -1e+09; it must":  {Model: "gr4j", Values: slices.Repeat([]float64{-1e9}, len(good.Values)), To: 1},
		"not within the reco": {Model: "gr4j", Values: good.Values, To: 1e6},
	} {
		if r := send(b, "/run", req); r.Code != http.StatusUnprocessableEntity || !strings.Contains(r.Body.String(), want) {
			t.Errorf("got %d %q, want %q", r.Code, r.Body, want)
		}
	}
}

func TestOnlyLoopbackAddresses(t *testing.T) {
	for addr, want := range map[string]string{
		"127.0.0.1:80": "127.0.0.1:80", "localhost:0": "127.0.0.1:0", "[::1]:1": "[::1]:1",
		":8080": "", "0.0.0.0:8080": "", "[::]:8080": "", "192.0.2.1:80": "", "site.example:80": "", "127.0.0.1": "",
	} {
		if got, err := loopbackAddress(addr); got != want || (err == nil) != (want != "") {
			t.Errorf("%s: got %q, error %v", addr, got, err)
		}
	}
}

func TestOtherSitesAreRefused(t *testing.T) {
	b := syntheticBench(t)
	for host, want := range map[string]int{
		"localhost:9": 200, "127.0.0.1": 200, "[::1]:9": 200,
		"site.example": 403, "localhost.site.example:9": 403, "127.0.0.1.site.example": 403, "": 403,
	} {
		req, response := httptest.NewRequest("GET", "/setup", nil), httptest.NewRecorder()
		req.Host = host
		if b.handler().ServeHTTP(response, req); response.Code != want {
			t.Errorf("Host %q: got %d, want %d", host, response.Code, want)
		}
	}
	req, response := httptest.NewRequest("POST", "http://localhost/save", nil), httptest.NewRecorder()
	req.Header.Set("Origin", "https://site.example")
	if b.handler().ServeHTTP(response, req); response.Code != http.StatusForbidden {
		t.Errorf("a post from another site got %d", response.Code)
	}
}

func TestServesItsOwnAssetsAndStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reader, writer := io.Pipe()
	done := make(chan error)
	go func() {
		err := run(ctx, []string{"-out", t.TempDir()}, writer)
		writer.Close()
		done <- err
	}()
	line, _ := bufio.NewReader(reader).ReadString('\n')
	url := regexp.MustCompile(`http://127\.0\.0\.1:\d+/`).FindString(line)
	if url == "" {
		t.Fatalf("printed %q, error %v", line, <-done)
	}
	for _, file := range []string{"", "tune.js", "tune.css"} {
		response, err := http.Get(url + file)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(response.Body)
		response.Body.Close()
		if response.StatusCode != http.StatusOK || bytes.Contains(body, []byte("://")) {
			t.Errorf("/%s gave %d, or refers to an outside asset", file, response.StatusCode)
		}
	}
	cancel()
	if err := <-done; err != nil {
		t.Error(err)
	}
}
