// Goroutines contend for a mutex that no thread is seen to wait for.
package main

import (
	"sync"
	"time"
)

func main() {
	var guard sync.Mutex
	for i := 0; i < 4; i++ {
		go func() {
			for {
				guard.Lock()
				time.Sleep(time.Millisecond)
				guard.Unlock()
			}
		}()
	}
	time.Sleep(200 * time.Millisecond)
}
